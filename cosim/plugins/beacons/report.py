"""What the report's charts of V2V broadcasts show."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.analysis.report.frames import Frames, rounded
from cosim.analysis.run import Run
from cosim.plugins.beacons import reception

_MOST_POINTS = 40
_LAST_SHOWN_SHARE = 0.995


def build_broadcast_charts(run: Run, frames: Frames) -> dict[str, Any]:
    """By kind, and `cbr` over time. Shares are in per cent."""
    if not (kinds := reception.list_counted_kinds(run)):
        return {"kinds": {}, "cbr": []}
    loads = run.read("channel_load", ["time_s", "cbr"]).groupby("time_s").cbr
    cbr = (100 * pd.DataFrame({"mean": loads.mean(), "spread": loads.std(ddof=0)})).reset_index()
    return {"kinds": {kind: _of_kind(run, kind) for kind in kinds}, "cbr": _points(cbr)}


def _of_kind(run: Run, kind: str) -> dict[str, Any]:
    finest = reception.by_distance(run, reception.STORED_BIN_M, kind=kind)
    # The long tail in which nothing arrives would squeeze the curve into a corner.
    heard_to_m = finest.distance_m[finest.prr > 0.01].max() if finest.prr.max() > 0.01 else np.inf
    last_m = min(finest.distance_m.max(), 1.2 * heard_to_m + 50)
    bin_m = next((m for m in (10, 20, 25, 50, 100, 200) if last_m / m <= _MOST_POINTS), 500)
    curve = reception.by_distance(run, bin_m, kind=kind).query("distance_m - @bin_m < @last_m")
    middles_m = curve.distance_m - bin_m / 2
    shares = {
        name: _points(pd.DataFrame({"x": middles_m, "y": 100 * curve[name] / curve.expected}))
        for name in ("received", "weak_signal", *reception.CAUSES)
    }
    times = reception.freshness(run, kind=kind)
    return {**shares, "pir": _cumulative(times.gaps), "age": _cumulative(times.age_s)}


def _cumulative(weights: pd.Series) -> list[list[float | None]]:
    """What is older than any bin, or was never heard, keeps the curve below 100."""
    if not weights.sum():
        return []
    finite = weights[np.isfinite(weights.index)]
    shares = finite.cumsum() / weights.sum()
    is_shown = shares.shift(fill_value=0) < _LAST_SHOWN_SHARE * shares.max()
    return _points((100 * shares[is_shown]).reset_index())


def _points(table: pd.DataFrame) -> list[list[float | None]]:
    return [[rounded(value, 2) for value in row] for row in table.itertuples(index=False)]
