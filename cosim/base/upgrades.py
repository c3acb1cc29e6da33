"""Brings what an older release stored to today's form, as it is opened. No file is changed.

What is wrong in it is left for the checks.
"""

import json
import re
from collections.abc import Callable, Mapping
from typing import Any

Content = dict[str, Any]

_GONE_METHOD, _ITS_HEIR = "rope-sight", "rope-plus"
_GONE_IDEAS = ("exits", "silent-cells", "sight", "backup", "memory", "thinning")
_RENAMED_TYPES = {
    "cosim.controllers.rope:": "cosim.plugins.rope.controllers.rope:",
    "cosim.rope.controllers.": "cosim.plugins.rope.controllers.",
    "ns3::GemvChannelConditionModel": "ns3::CityChannelConditionModel",
    "ns3::RelayHostNetDevice": "ns3::FixedNetDevice",
    "$ns3::RelayEndpoint": "$ns3::StationNetDevice",
}
_OLD_TYPE = re.compile("|".join(map(re.escape, _RENAMED_TYPES)))
_TEXT_OR_COMMENT = r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|//[^\r\n]*|/\*.*?\*/"""
_NOT_JSON5 = re.compile(rf"({_TEXT_OR_COMMENT})|\b(True|False)\b|#[^\r\n]*", re.DOTALL)
_CHECK_LEADS_S, _CHECK_TIMER_S = (0.1, 0.07, 0.04), 0.03  # The only timing of 0.1


def upgrade_text(text: str) -> str:
    """That of a scenario or a sweep, which may have `#` comments and Python's flags."""
    return _NOT_JSON5.sub(lambda found: found[1] or (found[2] or "").lower(), text)


def upgrade_scenario(content: Content) -> tuple[bool, list[str]]:
    """Says whether it was of an older format, and gives cautions. A file may name no format."""
    if content.get("format_version") in (1, None):
        _rename_types(content)
    version, channel = content.get("format_version"), content.get("channel")
    if version == 1:
        content["format_version"] = 2
        if isinstance(channel, dict) and "frequency_hz" in channel:
            channel.setdefault("sidelink_frequency_hz", channel["frequency_hz"])  # It named both
    controller = content.get("controller")
    may_be_older = version in (1, None) and isinstance(controller, dict)
    return version == 1, _upgrade_controller(content["controller"]) if may_be_older else []


def upgrade_sweep(content: Content) -> list[str]:
    """The runs of a method that is gone are left out, so that none stands under a wrong name."""
    _rename_types(content)
    if content.get("figures") == "load":
        content["figures"] = "worth"
    cautions = []
    grid, fixed = (
        part if isinstance(part := content.get(k), dict) else {} for k in ("grid", "set")
    )
    methods = grid.get("controller.method")
    if isinstance(methods, list) and _GONE_METHOD in methods and len(methods) > 1:
        methods.remove(_GONE_METHOD)
        cautions.append(f"{_GONE_METHOD} is no longer a method, and is left out of the grid.")
    if fixed.get("controller.method") == _GONE_METHOD:
        fixed["controller.method"] = _ITS_HEIR
        cautions.append(f"{_GONE_METHOD} is no longer a method, so {_ITS_HEIR} runs in its place.")
    for values, is_axis in (grid, True), (fixed, False):
        for key in [key for key in values if key.startswith("controller.options")]:
            name, kept = key.removeprefix("controller.options").lstrip("."), []
            for value in (
                values[key] if is_axis and isinstance(values[key], list) else [values[key]]
            ):
                options = {name: value} if name else value
                cautions += _upgrade_options(options)
                if (not name or name in options) and (
                    new := options[name] if name else options
                ) not in kept:
                    kept.append(new)
            if kept:
                values[key] = kept if is_axis else kept[0]
            else:
                del values[key]
    return list(dict.fromkeys(cautions))


def _rename_types(content: Content) -> None:
    content |= json.loads(_OLD_TYPE.sub(lambda old: _RENAMED_TYPES[old[0]], json.dumps(content)))


def _upgrade_controller(keys: Content) -> list[str]:
    cautions = []
    if keys.get("method") == _GONE_METHOD:
        keys["method"] = _ITS_HEIR
        for name in ("model", "predictor", "motion", "solver"):
            keys.pop(name, None)
        cautions.append(f"{_GONE_METHOD} is no longer a method, so {_ITS_HEIR} runs in its place.")
    is_ours = keys.get("method") in (_ITS_HEIR, "car")
    return cautions + (_upgrade_options(keys.get("options")) if is_ours else [])


def _upgrade_options(options: object) -> list[str]:
    if not isinstance(options, dict):
        return []
    cautions = []
    if options.get("tie_break") in ("hops", "strength") and options.pop("tie_break") == "hops":
        cautions.append("car's tie_break is gone: of equal paths it takes the strongest.")
    if isinstance(without := options.get("without"), list):
        options["without"] = [idea for idea in without if idea not in _GONE_IDEAS]
        if without and not options["without"]:
            del options["without"]
    return cautions


def upgrade_run(manifest: Content, scenario: Content, fixed_kinds: Mapping[str, str]) -> None:
    """`fixed_kinds` has the role of each kind whose code is fixed, which were all that 0.1 had."""
    manifest.setdefault("message_kinds", dict(fixed_kinds))
    manifest.setdefault("roadside_units_m", [])
    manifest.setdefault("recorded_tables", [])
    for name in ("v2v_frame_s", "uu_frame_s"):
        manifest.setdefault(name, 464_285e-9)  # 13 of the 14 symbols of NR's slot
    listed = scenario["trace"].get("reception", {}).get("listed", "all")
    roles = {"all": (), "applications": ("beacon",), "none": ("beacon", "application")}[listed]
    manifest.setdefault(
        "counted_kinds", [k for k, r in manifest["message_kinds"].items() if r in roles]
    )
    scenario.setdefault("roadside_units", [])


def _find_due_s(rows: Any) -> Any:
    leads_s = rows["rank"].clip(upper=len(_CHECK_LEADS_S)).map(dict(enumerate(_CHECK_LEADS_S, 1)))
    return (rows.time_s - leads_s).where(rows.path_id.notna())


ADDED_COLUMNS: dict[str, dict[str, Callable[[Any], Any]]] = {
    "vehicles": {"equipped": lambda rows: True},
    "journeys": {"attempt": lambda rows: 1},
    "candidates": {
        "ordered_s": _find_due_s,
        "due_s": _find_due_s,
        "deadline_s": lambda rows: _find_due_s(rows) + _CHECK_TIMER_S,
    },
}
"""By table: those that a run may lack, each made from the frame of the others."""


def upgrade_card(card: Content) -> None:
    """That of a data set or of a model."""
    card.setdefault("map_reading", 1)
    card.setdefault("routes", None)
    card["errors"] = {n: v for n, v in card.get("errors", {}).items() if not n.startswith("map_")}
