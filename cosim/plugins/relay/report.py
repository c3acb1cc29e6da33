"""The report's data of the paths: for the replay, the heat maps and two charts."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from cosim.analysis.report.frames import Frames, rounded
from cosim.analysis.report.statistics import describe_distribution
from cosim.analysis.run import Run
from cosim.scenario.registry import registry

_CELLS_ACROSS = 60


def describe_paths(run: Run, frames: Frames) -> dict[str, Any] | None:
    """With no base station, the paths to one are not worth showing."""
    if not (run.has("paths") and run.manifest["base_stations_m"]):
        return None

    def describe(row: Any) -> list[Any]:
        """In the order of `open` in paths.js."""
        strengths_dbm = row.strength_dbm, row.direct_dbm, row.predicted_dbm, row.predicted_sigma_db
        return [
            *(int(row.warned), int(row.qualified), row.chosen_by),
            None if pd.isna(row.planned_by) else row.planned_by,
            *(frames.number(row.path), [*map(rounded, row.link_dbm)], *map(rounded, strengths_dbm)),
        ]

    paths = run.read("paths", ["strength_dbm", "direct_dbm", "hops"])
    hops = Counter(paths.hops.fillna(0).astype(int))
    return {
        "thresholdDbm": run.scenario["controller"]["rss_threshold_dbm"],
        "reasons": registry().reasons,
        "frames": frames.gather("paths", describe),
        "heat": _heat(run, paths, frames.bounds_m),
        "strength": describe_distribution(paths.strength_dbm),
        "direct": describe_distribution(paths.direct_dbm),
        "hops": [[count, hops[count] / len(paths)] for count in sorted(hops)],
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
