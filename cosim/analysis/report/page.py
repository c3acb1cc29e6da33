"""Puts the data, the scripts and the styles of a report into one page."""

import json
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2

from cosim.analysis.headlines import headline_rows
from cosim.analysis.report.frames import Frames
from cosim.analysis.report.statistics import build_statistics
from cosim.analysis.run import Run
from cosim.base.errors import InputError
from cosim.base.formats import read_versioned_json
from cosim.base.output_folders import claim_output
from cosim.base.writing import write_text
from cosim.results.folder import FORMAT_VERSION
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry

_MOST_REPLAY_ROWS = 30_000  # About 7 MB
_SCRIPTS = ("drawing.js", "charts.js", "city.js", "replay.js")
_SIGNATURE = b'<meta name="generator" content="rope-cosim">'
_TRAFFIC_AND_CHANNEL_KEYS = (
    "seed",
    "warmup_s",
    "duration_s",
    "map.",
    "traffic.",
    "base_stations",
    "roadside_units",
    "channel.",
)


def write_report(
    runs: list[Run], out: Path | None = None, from_s: float | None = None, to_s: float | None = None
) -> Path:
    if out and out.exists() and not (out.is_file() and _SIGNATURE in out.read_bytes()[:1000]):
        raise InputError(f"{out} exists and is no report, so it is kept. Give another --out FILE.")
    page = _render(runs, from_s, to_s)
    folder = runs[0].folder if out or len(runs) == 1 else claim_output(None, "comparison")
    file = out or folder / "report.html"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_text(file, page)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(
            f"cannot write {file}: {error.strerror}. Give another --out FILE."
        ) from error
    return file.absolute()


def _render(runs: list[Run], from_s: float | None, to_s: float | None) -> str:
    labels = _labels(runs)
    parts = {e.name: e.plugin.report for e in registry().plugins if e.plugin.report}
    cities: list[dict[str, Any]] = []
    shown: list[dict[str, Any]] = []
    for run, label in zip(runs, labels, strict=True):
        city = read_versioned_json(run.folder / "map.json", FORMAT_VERSION, "a whole run folder")
        if city not in cities:
            cities.append(city)
        frames = Frames(run, city["bounds_m"], _MOST_REPLAY_ROWS // len(runs), from_s, to_s)
        stations = run.scenario["base_stations"] or [{}] * len(run.manifest["base_stations_m"])
        shown.append(
            {
                "label": label,
                "city": cities.index(city),
                "baseStations": [
                    [*place_m[:2], station.get("off_at_s")]
                    for place_m, station in zip(
                        run.manifest["base_stations_m"], stations, strict=True
                    )
                ],
                "roadsideUnits": [
                    [*place_m[:2], unit["off_at_s"]]
                    for place_m, unit in zip(
                        run.manifest["roadside_units_m"],
                        run.scenario["roadside_units"],
                        strict=True,
                    )
                ],
                "parts": {name: resolve(part.data)(run, frames) for name, part in parts.items()},
                "replay": frames.describe(),
                **build_statistics(run),
            }
        )

    files = resources.files("cosim.analysis.report")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    differences = _differences(runs)
    scripts = [
        *(files / name for name in _SCRIPTS),
        *(s for p in parts.values() for s in p.scripts),
    ]
    return environment.from_string((files / "page.html").read_text("utf-8")).render(
        runs=runs,
        labels=labels,
        headlines=headline_rows([run.summary for run in runs]),
        sections=[
            environment.from_string(part.html.read_text("utf-8")).render(
                parts=[entry["parts"][name] for entry in shown]
            )
            for name, part in parts.items()
            if part.html
        ],
        differences=differences,
        cautions=list(_cautions(runs, labels, differences)),
        origins=dict.fromkeys(city["origin"] for city in cities),
        data={"cities": cities, "runs": shown},
        style=(files / "style.css").read_text("utf-8"),
        script="\n".join(file.read_text("utf-8") for file in [*scripts, files / "main.js"]),
    )


def _labels(runs: list[Run]) -> list[str]:
    names = [run.folder.resolve().name for run in runs]
    return [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]


def _cautions(runs: list[Run], labels: list[str], differences: dict[str, Any]) -> Iterator[str]:
    for run, label in zip(runs, labels, strict=True):
        if run.manifest["status"] != "complete":
            yield f"{label} is {run.manifest['status']}: this page shows what it recorded."
        yield from (f"{label}: {caution}" for caution in run.manifest.get("cautions", []))
    if any(key.startswith(_TRAFFIC_AND_CHANNEL_KEYS) for key in differences):
        yield "These runs differ in traffic or channel, so not every difference is the method's."


def _flat(content: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in content.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value if isinstance(value, str) else json.dumps(value)


def _differences(runs: list[Run]) -> dict[str, list[str]]:
    settings = [dict(_flat(run.scenario)) for run in runs]
    keys = dict.fromkeys(key for flat in settings for key in flat)
    rows = {key: [flat.get(key, "") for flat in settings] for key in keys}
    return {key: values for key, values in rows.items() if len(set(values)) > 1}
