"""The report's data of the paths: sentences, charts, the replay and the heat maps."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from cosim.analysis.report.chart import Chart
from cosim.analysis.report.frames import Frames, rounded
from cosim.analysis.report.statistics import list_quantiles
from cosim.analysis.run import Run
from cosim.scenario.registry import registry

_CELLS_ACROSS = 60


def _has_paths(run: Run) -> bool:
    """With no base station, the paths to one are not worth showing."""
    return bool(
        run.has("paths") and run.manifest["base_stations_m"] and run.summary["paths"]["count"]
    )


def list_findings(run: Run) -> Iterator[str]:
    service = run.summary.get("service", {})
    if (on_time := service.get("on_time_ratio")) is not None:
        yield (
            f"Of the test packets between the vehicles and the cloud, {on_time:.1%} arrived "
            f"within 100 ms, and {1 - service['delivery_ratio']:.1%} were lost."
        )
    if _has_paths(run):
        threshold_dbm = run.scenario["controller"]["rss_threshold_dbm"]
        failing = run.summary["warnings"]["direct_failure_ratio"]
        yield (
            f"A vehicle's own link to a base station was too weak ({threshold_dbm:g} dBm or less) "
            f"{failing:.1%} of the time. The path that it used was qualified, that is strong "
            f"enough and lasting, {run.summary['paths']['qualified_ratio']:.1%} of the time."
        )


def list_doubts(run: Run) -> Iterator[str]:
    if not (_has_paths(run) and run.summary["warnings"]["warned_ratio"] is not None):
        return
    errors = run.scenario.get("errors", {})
    if not (errors.get("position_m") or errors.get("rss_db")):
        yield "Positions and measurements are exact, which flatters a controller."
    if run.summary["fidelity"] == "link":
        yield "At link level, control is instant and free, which flatters a controller."


def chart_paths(run: Run) -> Iterator[Chart]:
    if not _has_paths(run):
        return
    paths, section = (
        run.read("paths", ["strength_dbm", "direct_dbm", "hops"]),
        "Paths to a base station",
    )
    series = {}
    for name, column in (("path in use", paths.strength_dbm), ("direct link", paths.direct_dbm)):
        missing = column.isna().mean()
        series[name] = [
            (dbm, 100 * (missing + (1 - missing) * share))
            for dbm, share in list_quantiles(column.dropna().to_numpy(copy=True))
        ]
    yield Chart(
        section,
        "Strength",
        "strength (dBm)",
        "at or below (%)",
        series,
        note="A path's strength is that of its weakest link. No signal counts as weaker than any.",
        x_marks={"threshold": run.scenario["controller"]["rss_threshold_dbm"]},
    )
    shares = paths.hops.fillna(0).astype(int).value_counts(normalize=True).sort_index()
    bars = [
        (f"{n} hop{'s' * (n > 1)}" if n else "no path", 100 * share) for n, share in shares.items()
    ]
    yield Chart(section, "Hops", "hops", "of paths (%)", {"": bars})


def describe_paths(run: Run, frames: Frames) -> dict[str, Any] | None:
    if not _has_paths(run):
        return None

    def describe(row: Any) -> list[Any]:
        """In the order of `open` in paths.js."""
        strengths_dbm = row.strength_dbm, row.direct_dbm, row.predicted_dbm, row.predicted_sigma_db
        return [
            *(int(row.warned), int(row.qualified), row.chosen_by),
            None if pd.isna(row.planned_by) else row.planned_by,
            *(frames.number(row.path), [*map(rounded, row.link_dbm)], *map(rounded, strengths_dbm)),
            *(
                [row.fault, frames.number(row.fault_link)]
                if isinstance(getattr(row, "fault", None), str)
                else ()
            ),
        ]

    paths = run.read("paths", ["strength_dbm", "direct_dbm"])
    return {
        "thresholdDbm": run.scenario["controller"]["rss_threshold_dbm"],
        "hopLimit": run.scenario["controller"]["hop_limit"],
        "reasons": registry().reasons,
        "frames": frames.gather("paths", describe),
        "heat": _heat(run, paths, frames.bounds_m),
    }


def _heat(run: Run, paths: pd.DataFrame, bounds_m: list[float]) -> dict[str, Any]:
    """The median in each cell, where no signal counts as the weakest, so that it is not hidden."""
    cell_m = max(5, round(max(np.subtract(bounds_m[2:], bounds_m[:2])) / _CELLS_ACROSS))
    places_m = run.read("vehicles", ["x_m", "y_m"], equipped=True)
    cells = (places_m // cell_m * cell_m).astype(int)
    strengths = paths[["direct_dbm", "strength_dbm"]].fillna(-np.inf)
    medians = strengths.groupby([cells.x_m, cells.y_m]).median().replace(-np.inf, np.nan)
    rows = [[*map(int, corner), *map(rounded, pair)] for corner, *pair in medians.itertuples()]
    return {"cellM": cell_m, "cells": rows}
