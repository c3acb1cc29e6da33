"""The share of packets on time against the load, for each method."""

from pathlib import Path
from typing import cast

from cosim.analysis.unicasts import ON_TIME_MS
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.plugins.relay.keys import RelayScenario
from cosim.sweep.figures import (
    PAGE_IN,
    line_styles,
    make_panels,
    plot_percent,
    print_style,
    save_figures,
)
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import Plan

_METHOD, _RATE = "controller.method", "service.uplink_hz"
_BASELINE = "reactive"


def require_fit(plan: Plan) -> None:
    if set(plan.axes) != {_METHOD, _RATE} or plan.compared != _METHOD:
        raise InputError(
            f"{plan.file}: figures: that of the load needs a grid of just {_METHOD} and {_RATE}, "
            "compared by method. Give that, or --set figures=null."
        )
    if any(point.loaded.scenario.network.fidelity != "packet" for point in plan.points):
        raise InputError(
            f"{plan.file}: figures: link level has no load. Set network.fidelity to packet, or "
            "--set figures=null."
        )


def draw(results: SweepResults, progress: Progress) -> Path:
    folder, plan, _, _, table = results
    rows = table[table.metric == "service.on_time_ratio"]
    gaps = rows[rows.minus == _BASELINE]
    packet_bytes = cast(RelayScenario, plan.points[0].loaded.scenario).service.packet_bytes
    with print_style():
        figure, panels = make_panels(2 if len(gaps) else 1, PAGE_IN, 2.8)
        for method, style in zip(rows[_METHOD].unique(), line_styles(marked=True), strict=False):
            for axes, shown in zip(panels, (rows[rows.minus.isna()], gaps), strict=False):
                curve = shown[shown[_METHOD] == method].sort_values(_RATE)
                plot_percent(axes, curve[_RATE], curve, label=method, **style)
        for axes in panels:
            axes.set_xlabel(f"Packets of {packet_bytes} bytes a second, up from each vehicle")
        panels[0].set(ylabel=f"On time within {ON_TIME_MS} ms (%), 95 % interval", ylim=(0, 101))
        panels[0].legend(loc="lower left")
        for axes in panels[1:]:
            axes.axhline(0, color="0.5", linewidth=0.6)
            axes.set_ylabel(f"Less {_BASELINE}, paired (points)")
        return save_figures({"on-time-against-load": figure}, folder)
