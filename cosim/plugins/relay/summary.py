"""The summary's figures of the paths, the warnings and the service."""

import math

import pandas as pd

from cosim.analysis.run import Run
from cosim.analysis.summary import Figures, counts_of, mean_of, read_compact, summarise_unicasts
from cosim.plugins.relay.fairness import summarise_vehicles
from cosim.plugins.relay.streams import summarise_streams
from cosim.results.stored_run import StoredRun
from cosim.scenario.registry import registry


class RelayRun(Run):
    """With the paths."""

    @property
    def paths(self) -> pd.DataFrame:
        """Each vehicle's path at each switchover, scored on the true channel."""
        return self.read("paths")


def summarise_paths(run: StoredRun) -> Figures:
    scores = ("qualified", "strength_dbm", "connectivity", "hops")
    direct = ("direct_dbm", "predicted_dbm", "predicted_sigma_db")
    paths = read_compact(run, "paths", *scores, "warned", "chosen_by", "planned_by", *direct)
    # These are always there, so that a count of zero is not mistaken for one not taken.
    choices = ("direct", "kept", *registry().reasons)
    return {
        "paths": _path_figures(paths) | {"chosen_by": counts_of(paths.chosen_by, choices)},
        "warned_paths": _path_figures(paths[paths.warned]),
        "warnings": _warning_figures(paths, run.scenario["controller"]["rss_threshold_dbm"]),
        "service": summarise_unicasts(run, ["service"]) | summarise_vehicles(run),
        "streams": summarise_streams(run),
    }


def _path_figures(paths: pd.DataFrame) -> Figures:
    return {
        "count": len(paths),
        "qualified_ratio": mean_of(paths.qualified),
        "no_path_ratio": mean_of(paths.strength_dbm.isna()),
        "strength_dbm": mean_of(paths.strength_dbm),
        "connectivity": mean_of(paths.connectivity),
        "hops": mean_of(paths.hops),
    }


def _warning_figures(paths: pd.DataFrame, threshold_dbm: float) -> Figures:
    """Recall alone would reward warning everyone."""
    fails = ~(paths.direct_dbm > threshold_dbm)
    warned = paths.warned if paths.planned_by.notna().any() else paths.warned * math.nan
    known = paths.dropna(subset=["direct_dbm", "predicted_dbm"])
    errors_db = (known.predicted_dbm - known.direct_dbm).abs()
    square_db2, has_sigma = mean_of(errors_db**2), known.predicted_sigma_db > 0
    return {
        "direct_failure_ratio": mean_of(fails),
        "warned_ratio": mean_of(warned),
        "recall": mean_of(warned[fails]),
        "false_alarm_ratio": mean_of(warned[~fails]),
        "rms_error_db": square_db2 and math.sqrt(square_db2),
        "within_sigma_ratio": mean_of((errors_db <= known.predicted_sigma_db)[has_sigma]),
    }
