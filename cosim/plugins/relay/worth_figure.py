"""Against the load, for each method: packets on time, interruptions, fairness and overhead."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim.analysis.unicasts import ON_TIME_MS
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.sweep.figures import PAGE_IN, line_styles, print_style, save_figures
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import Plan
from cosim.sweep.statistics import intervals

_METHOD, _RATE, _ON_TIME = "controller.method", "service.uplink_hz", "service.on_time_ratio"
_BASELINE = "reactive"
_ENOUGH_RATIO = 0.95
_PANELS = {
    _ON_TIME: (f"On time within {ON_TIME_MS} ms (%)", 100),
    "service.interruptions_per_hour": ("Interruptions per vehicle-hour", 1),
    "service.served_ratio": ("Vehicles 95 % on time (%)", 100),
    "packets.control_ratio": ("Control (% of bytes on the air)", 100),
}


def require_fit(plan: Plan) -> None:
    has_packets = all(point.loaded.scenario.network.fidelity == "packet" for point in plan.points)
    if not {_METHOD, _RATE} <= set(plan.axes) or not has_packets:
        raise InputError(
            f"{plan.file}: figures: worth needs packet level, and {_RATE} and {_METHOD} in the "
            "grid. Give that, or --set figures=null."
        )


def find_capacity_hz(on_time: pd.Series) -> float:
    """The load at which the share, by rate, first falls below 95 %; NaN if outside those rates."""
    on_time = on_time.dropna().sort_index()
    (below,) = np.nonzero(on_time.to_numpy() < _ENOUGH_RATIO)
    if not len(below) or not below[0]:
        return np.nan
    ends = on_time.iloc[[below[0], below[0] - 1]]
    return float(np.interp(_ENOUGH_RATIO, ends, ends.index))


def tabulate_capacities(runs: pd.DataFrame, others: list[str]) -> pd.DataFrame:
    """If a seed's capacity lies outside the rates, the mean is left out: it would be biased."""
    rows = []
    for values, group in _split(runs, others):
        by_run = group.set_index(_RATE).groupby(["seed", _METHOD], sort=False)[_ON_TIME]
        by_seed = by_run.agg(find_capacity_hz).unstack()
        for method, own_hz in by_seed.items():
            figures = pd.DataFrame({"capacity_hz": own_hz})
            if method != _BASELINE and _BASELINE in by_seed:
                figures[f"times_{_BASELINE}"] = own_hz / by_seed[_BASELINE]
            for name, column in figures.items():
                known = [row[3:] for row in intervals(figures[[name]].dropna(axis=1), None)]
                estimate = known[0] if known else (None, None, None)
                rows.append([*values, method, name, column.count(), *estimate])
    columns = [*others, _METHOD, "metric", "seeds", "mean", "ci95_low", "ci95_high"]
    return pd.DataFrame(rows, columns=columns)


def draw(results: SweepResults, progress: Progress) -> Path:
    folder, plan, _, runs, table = results
    others = [axis for axis in plan.axes if axis not in (_METHOD, _RATE)]
    groups = list(_split(table[table.minus.isna()], others))
    with print_style():
        figure = Figure((PAGE_IN, 0.2 + 2.2 * len(groups)), layout="constrained")
        for strip, (values, rows) in zip(
            figure.subfigures(len(groups), squeeze=False)[:, 0], groups, strict=True
        ):
            strip.suptitle(", ".join(str(v).removesuffix(".json") for v in values), weight="bold")
            _draw_strip(strip.subplots(1, len(_PANELS)), rows)
        figure.supxlabel("Packets a second up from each vehicle, with 95 % intervals", size=8)
        out = save_figures({"when-a-controller-pays": figure}, folder)
    tabulate_capacities(runs, others).to_csv(out / "capacity.csv", index=False)
    return out


def _split(rows: pd.DataFrame, axes: list[str]) -> Iterator[tuple[Any, pd.DataFrame]]:
    return iter(rows.groupby(axes, sort=False)) if axes else iter([((), rows)])


def _draw_strip(panels: Any, rows: pd.DataFrame) -> None:
    for axes, (metric, (label, scale)) in zip(panels, _PANELS.items(), strict=True):
        for method, style in zip(rows[_METHOD].unique(), line_styles(marked=True), strict=False):
            curve = rows[(rows[_METHOD] == method) & (rows.metric == metric)].sort_values(_RATE)
            mean, low, high = (scale * curve[name] for name in ("mean", "ci95_low", "ci95_high"))
            spans = [(mean - low).clip(0), (high - mean).clip(0)]
            axes.errorbar(curve[_RATE], mean, spans, elinewidth=0.6, label=method, **style)
        axes.set_ylabel(label)
    panels[0].axhline(100 * _ENOUGH_RATIO, color="0.5", linewidth=0.6)
    panels[0].legend(loc="lower left")
