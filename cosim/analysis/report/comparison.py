"""Several runs side by side: their names, and how their figures differ from the first one's."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from cosim.analysis.headlines import headline_rows
from cosim.analysis.run import Run
from cosim.results.stored_run import recorded_span_s
from cosim.scenario.plugins import Headline

_NO_SETTINGS = (
    "description",
    "format_version",
    "$schema",
    "json_schema",
    "stall_timeout_s",
    "trace.",
)
_OF_THE_WORLD = {
    "map": ("map.",),
    "traffic": ("traffic.", "warmup_s"),
    "base stations or roadside units": ("base_stations", "roadside_units"),
    "channel": ("channel.",),
}
_MOST_KEYS_IN_NAME, _LONGEST_VALUE = 3, 24
_METHOD, _UNSET = "controller.method", "not set"
_UNITS = {"_ms": "ms", "_dbm": "dBm", "_m": "m", "_s": "s", "_mps": "m/s"}


class Cell(NamedTuple):
    """One run's figure."""

    text: str
    difference: str = ""
    verdict: str = ""
    """`better`, `worse`, or nothing."""


def find_differences(runs: list[Run]) -> dict[str, list[str]]:
    """By key, without those that only say what is written."""
    settings = [dict(_flatten(run.scenario)) for run in runs]
    keys = dict.fromkeys(key for flat in settings for key in flat)
    rows = {key: [flat.get(key, _UNSET) for flat in settings] for key in keys}
    return {
        key: values
        for key, values in rows.items()
        if len(set(values)) > 1 and (not key.startswith(_NO_SETTINGS) or "reception" in key)
    }


def name_runs(runs: list[Run], differences: dict[str, list[str]]) -> list[str]:
    """By the settings that differ, if those are few and short, and otherwise by their folders."""
    keys = sorted(differences, key=lambda key: key == "duration_s")
    short = {k: differences[k] for k in keys if max(map(len, differences[k])) <= _LONGEST_VALUE}
    # A key that only some of the runs have mostly follows from another, as a model from a method.
    short = {key: values for key, values in short.items() if _UNSET not in values} or short
    if len(short) > _MOST_KEYS_IN_NAME and _METHOD in short:
        short = {key: short[key] for key in (_METHOD, "seed", "duration_s") if key in short}
    names = [
        ", ".join(name_value(key, values[n]) for key, values in short.items())
        for n in range(len(runs))
    ]
    if not 0 < len(short) <= _MOST_KEYS_IN_NAME or len(set(names)) < len(runs):
        names = [run.folder.resolve().name for run in runs]
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def list_doubts(differences: dict[str, list[str]]) -> Iterator[str]:
    if "seed" in differences:
        yield "The seeds differ, so any difference may be chance. cosim sweep pairs runs by seed."
    else:
        yield (
            "These share one seed. On another, a small difference may turn round. "
            "A sweep (cosim sweep) gives intervals."
        )
    for words, starts in _OF_THE_WORLD.items():
        if any(key.startswith(starts) for key in differences):
            yield f"The runs differ in their {words}, which has its part in every difference."
    if "duration_s" in differences:
        yield "They differ in length, so the longer has traffic that the shorter never met."


def compare(runs: list[Run]) -> list[tuple[Headline, list[Cell]]]:
    """Counts are per second."""
    rows = []
    for headline, texts in headline_rows([run.summary for run in runs]):
        values = [group.get(name) for group, name in (headline.find_in(r.summary) for r in runs)]
        values = [
            v if isinstance(v, int | float) and t[0] != "–" else None
            for v, t in zip(values, texts, strict=True)
        ]
        if headline.is_count:
            spans_s = [(to_s - from_s) or 1 for from_s, to_s in map(recorded_span_s, runs)]
            values = [v and v / s for v, s in zip(values, spans_s, strict=True)]
            texts = [
                t if v is None else f"{v:,.1f} a second" for v, t in zip(values, texts, strict=True)
            ]
        cells = [Cell(texts[0])]
        for text, value in zip(texts[1:], values[1:], strict=True):
            if value is None or values[0] is None:
                cells.append(Cell(text))
                continue
            scale, unit = find_unit(headline.figure, of_difference=True)
            gap = round(scale * (value - values[0]), 1)
            cells.append(
                Cell(
                    text, f"{gap:+,.1f} {unit}".strip() if gap else "the same", judge(headline, gap)
                )
            )
        rows.append((headline, cells))
    return rows


def list_findings(rows: list[tuple[Headline, list[Cell]]], labels: list[str]) -> Iterator[str]:
    for n, label in enumerate(labels[1:], 1):
        told = [
            f"{headline.title}: {cells[n].difference}"
            + f" ({cells[n].verdict})" * bool(cells[n].verdict)
            for headline, cells in rows
            if headline.is_key and cells[n].difference
        ]
        if told:
            yield f"“{label}” against “{labels[0]}”. {'. '.join(told)}."


def find_unit(figure: str, *, of_difference: bool = False) -> tuple[int, str]:
    """By the end of its name: what it is multiplied by for showing, and its unit then."""
    if figure.endswith(("_ratio", "prr", ".cbr")):
        return 100, "points" if of_difference else "%"
    unit = next((unit for end, unit in _UNITS.items() if figure.endswith(end)), "")
    return 1, "dB" if of_difference and unit == "dBm" else unit


def judge(headline: Headline, gap: float) -> str:
    if not (gap and headline.better):
        return ""
    return "better" if (gap > 0) == (headline.better == "higher") else "worse"


def name_value(key: str, value: str) -> str:
    """With as little of the key as tells what it is."""
    name, value = key.rpartition(".")[2].rpartition(":")[2], value.removesuffix(".0")
    if name in ("method", "v2v_radio", "uu_radio", "loss_model", "scenario"):
        return value
    return f"{value} s" if key == "duration_s" else f"{name if len(name) > 3 else key} = {value}"


def _flatten(content: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in content.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value)
