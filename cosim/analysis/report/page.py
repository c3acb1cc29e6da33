"""The report of one run, or of several side by side."""

from pathlib import Path
from typing import Any

from cosim.analysis.headlines import headline_rows
from cosim.analysis.report import answer, comparison, document
from cosim.analysis.report.chart import merge_charts
from cosim.analysis.report.frames import Frames
from cosim.analysis.report.recorded import describe_recorded
from cosim.analysis.report.statistics import chart_packets
from cosim.analysis.run import Run
from cosim.base.formats import read_versioned_json
from cosim.base.output_folders import claim_output
from cosim.results.folder import FORMAT_VERSION
from cosim.scenario.plugins import ReportPart, resolve
from cosim.scenario.registry import registry

_MOST_REPLAY_ROWS = 30_000  # About 7 MB
_MOST_RECORDED_VALUES = 100_000  # About 0.8 MB


def write_report(
    runs: list[Run], out: Path | None = None, from_s: float | None = None, to_s: float | None = None
) -> Path:
    if out:
        document.require_replaceable(out)
    page = _render(runs, from_s, to_s)
    folder = runs[0].folder if out or len(runs) == 1 else claim_output(None, "comparison")
    return document.save(page, out or folder / "report.html")


def read_city(run: Run) -> dict[str, Any]:
    return read_versioned_json(run.folder / "map.json", FORMAT_VERSION, "a whole run folder")


def _render(runs: list[Run], from_s: float | None, to_s: float | None) -> str:
    differences = comparison.find_differences(runs)
    labels = comparison.name_runs(runs, differences)
    named = dict(zip(labels, runs, strict=True))
    parts = {e.name: e.plugin.report for e in registry().plugins if e.plugin.report}
    cities: list[dict[str, Any]] = []
    shown: list[dict[str, Any]] = []
    for label, run in named.items():
        if (city := read_city(run)) not in cities:
            cities.append(city)
        frames = Frames(run, city["bounds_m"], _MOST_REPLAY_ROWS // len(runs), from_s, to_s)
        recorded = list(describe_recorded(run, _MOST_RECORDED_VALUES // len(runs)))
        shown.append(
            {"label": label, "city": cities.index(city), "recorded": recorded}
            | _describe_replay(run, frames, parts)
        )
    sections = merge_charts(
        {
            label: [*answer.ask_parts("charts", run), *chart_packets(run)]
            for label, run in named.items()
        }
    )
    scripts = [document.HERE / name for name in ("city.js", "replay.js", "recorded.js")]
    scripts += [script for part in parts.values() for script in part.scripts]
    return document.render(
        document.HERE / "page.html",
        [*scripts, document.HERE / "main.js"],
        **(_open_comparison(named, differences) if len(runs) > 1 else _open_run(runs[0])),
        setting=answer.describe_setting(runs[0], cities[0]["origin"]),
        version=runs[0].manifest["versions"]["rope-cosim"],
        labels=labels,
        folders=[run.folder.resolve().name for run in runs],
        differences=differences,
        parts=[
            document.fill(part.html, parts=[entry["parts"].get(name) for entry in shown])
            for name, part in parts.items()
            if part.html
        ],
        data={"cities": cities, "runs": shown, "sections": list(sections.items())},
    )


def _open_run(run: Run) -> dict[str, Any]:
    rows = headline_rows([run.summary])
    return {
        "title": run.folder.resolve().name,
        "description": run.scenario["description"],
        "findings": list(answer.list_findings(run)),
        "doubts": [answer.ONE_SEED, *answer.list_doubts(run)],
        "cautions": list(answer.list_cautions(run)),
        "rows": [(headline, [comparison.Cell(text)]) for headline, (text,) in rows],
    }


def _open_comparison(named: dict[str, Run], differences: dict[str, list[str]]) -> dict[str, Any]:
    rows = comparison.compare(list(named.values()))
    doubts = [doubt for run in named.values() for doubt in answer.list_doubts(run)]
    return {
        "title": f"{len(named)} runs compared",
        "description": "",
        "findings": list(comparison.list_findings(rows, list(named))),
        "doubts": [*comparison.list_doubts(differences), *dict.fromkeys(doubts)],
        "cautions": [f"{n}: {c}" for n, run in named.items() for c in answer.list_cautions(run)],
        "rows": rows,
    }


def _describe_replay(run: Run, frames: Frames, parts: dict[str, ReportPart]) -> dict[str, Any]:
    def list_sites(key: str) -> list[list[Any]]:
        places_m = run.manifest[f"{key}_m"]
        sites = zip(places_m, run.scenario[key] or [{}] * len(places_m), strict=True)
        return [[*place_m[:2], keys.get("off_at_s")] for place_m, keys in sites]

    return {
        "baseStations": list_sites("base_stations"),
        "roadsideUnits": list_sites("roadside_units"),
        "parts": {name: resolve(p.data)(run, frames) for name, p in parts.items() if p.data},
        "replay": frames.describe(),
    }
