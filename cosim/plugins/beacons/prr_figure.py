"""The packet reception ratio against distance, for each value of the compared key."""

from pathlib import Path

import pandas as pd

from cosim.analysis.output import to_csv
from cosim.analysis.run import open_run_folder
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.base.writing import write_text
from cosim.sweep.figures import (
    COLUMN_IN,
    PAGE_IN,
    line_styles,
    make_panels,
    print_style,
    save_figures,
)
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import Plan
from cosim.sweep.statistics import intervals

_BIN_M = 25
_MOST_PANELS = 6
_NOTHING_PRR = 0.01


def require_fit(plan: Plan) -> None:
    cure = "or --set figures=null."
    if not all(point.loaded.scenario.may_broadcast for point in plan.points):
        raise InputError(f"{plan.file}: figures: a PRR needs broadcasts. Set beacons.hz, {cure}")
    others = _list_panel_axes(plan)
    if len({str([p.values[a] for a in others]) for p in plan.points}) > _MOST_PANELS:
        raise InputError(
            f"{plan.file}: figures: the values of {' and '.join(others)} make over {_MOST_PANELS} "
            f"panels. Give fewer, name another key under compare, {cure}"
        )


def draw(results: SweepResults, progress: Progress) -> Path:
    """Also writes the curves, as figures/prr.csv."""
    curves, others = _tabulate(results), _list_panel_axes(results.plan)
    compared = [axis for axis in results.plan.axes if axis not in others]
    panels = _split(curves, others)
    last_m = curves.distance_m[curves.prr > _NOTHING_PRR].max() if len(curves) else None
    with print_style():
        width_in = PAGE_IN if len(panels) > 1 else COLUMN_IN
        figure, row = make_panels(len(panels), width_in, 2.4, sharex=True, sharey=True)
        styles = dict(zip(_split(curves, compared), line_styles(), strict=False))
        for axes, (title, rows) in zip(row, panels.items(), strict=True):
            for label, curve in _split(rows, compared).items():
                middles_m, style = curve.distance_m - _BIN_M / 2, styles[label]
                axes.plot(middles_m, curve.prr, label=label.rpartition(" = ")[2], **style)
                band = curve[["ci95_low", "ci95_high"]].to_numpy(float).T
                axes.fill_between(middles_m, *band, color=style["color"], alpha=0.2, linewidth=0)
            axes.set(title=title, xlabel="Distance (m)")
        row[0].set(ylabel="PRR, with its 95 % interval", ylim=(0, 1.02))
        row[0].set_xlim(0, None if pd.isna(last_m) else last_m)
        if compared:
            row[-1].legend(title=compared[0].rpartition(".")[2].rpartition("::")[2])
        folder = save_figures({"prr-against-distance": figure}, results.folder)
    write_text(folder / "prr.csv", to_csv(curves))
    return folder


def _list_panel_axes(plan: Plan) -> list[str]:
    compared = plan.compared or next(iter(plan.axes), None)
    return [axis for axis in plan.axes if axis != compared]


def _tabulate(results: SweepResults) -> pd.DataFrame:
    axes, rows = results.plan.axes, []
    for runs in _split(results.runs, axes).values():
        values = runs[axes].iloc[0].tolist()
        by_seed = pd.DataFrame(
            open_run_folder(results.folder / folder)
            .prr_by_distance(_BIN_M)
            .set_index("distance_m")
            .prr
            for folder in runs.folder
        )
        for distance_m in sorted(by_seed):
            ((_, _, *figures),) = intervals(by_seed[distance_m].to_frame("beacons.prr"), None)
            rows.append([*values, distance_m, *figures])
    columns = [*axes, "distance_m", "seeds", "prr", "ci95_low", "ci95_high"]
    return pd.DataFrame(rows, columns=columns)


def _split(table: pd.DataFrame, axes: list[str]) -> dict[str, pd.DataFrame]:
    """By a title that gives the values."""
    if not axes or table.empty:
        return {"": table}
    names = [axis.rpartition(".")[2].rpartition("::")[2] for axis in axes]
    return {
        ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True)): rows
        for values, rows in table.groupby(axes, sort=False)
    }
