"""Each figure, at the width of one or two columns of a journal. All can be told apart in grey."""

import json
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from cosim.analysis.run import Run
from cosim.plugins.rope.paper import measures
from cosim.sweep.figures import COLUMN_IN, PAGE_IN, line_styles, make_panels, plot_percent

METHOD, DENSITY, THRESHOLD = "controller.method", "traffic.density", "controller.rss_threshold_dbm"
PREDICTORS = {"capnet": "CAPNet", "knn": "KNN", "tree": "Decision tree"}

_METHODS = {"rope": "ROPE", "rope-minus": "ROPE−", "car": "CAR", "direct": "D-V2I"}
_TABLE_ROWS = {
    "Strength (dBm)": ("paths.strength_dbm", 1, 2),
    "Connectivity": ("paths.connectivity", 1, 4),
    "Hops": ("paths.hops", 1, 2),
    "Qualified (%)": ("paths.qualified_ratio", 100, 2),
}


def _density_title(density: object) -> str:
    text = str(density)
    return f"{text.capitalize()} density" if text.isalpha() else f"{text} vehicles/h/km"


def _plot_distribution(axes: Axes, values: np.ndarray, **style: Any) -> None:
    """NaN counts as lower than any value."""
    present = np.sort(values[~np.isnan(values)])
    shares = 1 - np.arange(len(present))[::-1] / max(1, len(values))
    stride = 1 + len(present) // 2000
    axes.step(present[::stride], shares[::stride], where="post", **style)
    axes.set_ylim(0, 1)


def strength_map(runs: list[Run]) -> Figure:
    city = json.loads((runs[0].folder / "map.json").read_bytes())
    figure, panels = make_panels(2, PAGE_IN, 3.5, sharex=True, sharey=True)
    sites_m = np.reshape(runs[0].manifest["base_stations_m"], (-1, 3))
    west_m, south_m, east_m, north_m = city["bounds_m"]
    for axes, title in zip(panels, ("(a) The area", "(b) Direct link, mean per 5 m"), strict=True):
        for kind, colour in (("building", "0.87"), ("foliage", "#cde5c0")):
            outlines = [o["rings_m"][0] for o in city["obstacles"] if o["kind"] == kind]
            axes.add_collection(PolyCollection(outlines, facecolors=colour))
        axes.plot(*sites_m[:, :2].T, "r*", markersize=10, markeredgecolor="k", markeredgewidth=0.4)
        axes.set(
            title=title, xlabel="x (m)", aspect=1, xlim=(west_m, east_m), ylim=(south_m, north_m)
        )
        axes.grid(False)
    panels[0].set_ylabel("y (m)")
    panels[0].add_collection(LineCollection(city["lanes_m"], colors="0.3", linewidths=0.3))

    cells = measures.strength_by_cell(runs)
    square_m = measures.CELL_M * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    heat = PolyCollection(np.array(list(cells.index))[:, None] + square_m, array=cells.to_numpy())
    heat.set_cmap(heat.get_cmap().with_extremes(bad="k"))
    heat.set_clim(-100, -40)
    panels[1].add_collection(heat)
    figure.colorbar(heat, label="Strength (dBm); black has no signal", extend="both", shrink=0.85)
    credit = "© OpenStreetMap contributors" if city["from_openstreetmap"] else city["origin"]
    box = {"facecolor": "w", "edgecolor": "none", "pad": 1}
    panels[0].text(0.99, 0.01, credit, size=5, ha="right", bbox=box, transform=panels[0].transAxes)
    return figure


def surrounding_vehicles(runs: pd.DataFrame) -> Figure:
    figure, (axes,) = make_panels(1, COLUMN_IN, 2.4)
    for (density, group), style in zip(
        runs.groupby(DENSITY, sort=False), line_styles(), strict=False
    ):
        counts = np.concatenate([measures.count_surrounding(run) for run in group.run])
        _plot_distribution(axes, counts.astype(float), label=_density_title(density), **style)
    axes.set(xlabel="Vehicles around a direct link", ylabel="Cumulative share of links", xlim=0)
    axes.legend(loc="lower right")
    return figure


def warnings(cards: dict[str, dict[str, Any]]) -> Figure:
    figure, panels = make_panels(2, PAGE_IN, 2.4)
    titles = {
        "recall": "Recall: warned, of links that fail (%)",
        "false_alarm_ratio": "False alarms: warned, of the rest (%)",
    }
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        for (predictor, card), style in zip(cards.items(), line_styles(), strict=False):
            curves = card["warnings"]
            percent = 100 * np.array(curves[name], float)
            axes.plot(curves["threshold_dbm"], percent, label=PREDICTORS[predictor], **style)
        axes.set(xlabel="Threshold (dBm)", ylabel=title)
    panels[0].legend()
    return figure


def table_one(means: pd.DataFrame) -> Figure:
    methods = [name for name in ("rope", "rope-minus") if name in set(means[METHOD])]
    columns = [(d, m) for d in means[DENSITY].unique() for m in methods or means[METHOD].unique()]
    found = means.set_index([DENSITY, METHOD, "metric"])

    def cell(key: tuple[Any, ...], scale: int, decimals: int) -> str:
        if key not in found.index:
            return "–"
        mean, low, high = scale * found.loc[key, ["mean", "ci95_low", "ci95_high"]].to_numpy(float)
        spread = "" if np.isnan(high) else f"\n[{low:.{decimals}f}, {high:.{decimals}f}]"
        return f"{mean:.{decimals}f}{spread}".replace("-", "−")

    figure, (axes,) = make_panels(1, PAGE_IN, 2.1)
    axes.axis("off")
    axes.set_title(f"At {means[THRESHOLD].iloc[0]:g} dBm, with 95 % intervals over seeds")
    heads = [f"{_density_title(density)}\n{_METHODS.get(m, m)}" for density, m in columns]
    rows = [
        [title, *(cell((*column, metric), *form) for column in columns)]
        for title, (metric, *form) in _TABLE_ROWS.items()
    ]
    drawn = axes.table(
        rows, colLabels=["", *heads], cellLoc="center", edges="horizontal", bbox=(0, 0, 1, 1)
    )
    drawn.auto_set_font_size(False)
    drawn.set_fontsize(7)
    return figure


def strength_distributions(runs: pd.DataFrame, threshold_dbm: float) -> Figure:
    densities = runs.groupby(DENSITY, sort=False)
    figure, panels = make_panels(len(densities), PAGE_IN, 2.3, sharey=True)
    for axes, (density, rows) in zip(panels, densities, strict=True):
        for (method, group), style in zip(
            rows.groupby(METHOD, sort=False), line_styles(), strict=False
        ):
            paths = pd.concat(run.read("paths", ["strength_dbm"]) for run in group.run)
            label = _METHODS.get(method, method)
            _plot_distribution(axes, paths.strength_dbm.to_numpy(), label=label, **style)
        axes.axvline(threshold_dbm, color="0.5", linewidth=0.6)
        axes.set(title=_density_title(density), xlabel="Path strength (dBm)", xlim=(-105, -35))
    panels[0].set_ylabel("Share at or below, or with no path")
    panels[0].legend(loc="upper left")
    return figure


def qualification(means: pd.DataFrame) -> Figure:
    densities = means[means.metric == "paths.qualified_ratio"].groupby(DENSITY, sort=False)
    figure, panels = make_panels(len(densities), PAGE_IN, 2.3, sharey=True)
    for axes, (density, rows) in zip(panels, densities, strict=True):
        methods = rows.groupby(METHOD, sort=False)
        for (method, group), style in zip(methods, line_styles(marked=True), strict=False):
            group = group.sort_values(THRESHOLD)
            plot_percent(axes, group[THRESHOLD], group, label=_METHODS.get(method, method), **style)
        axes.set(title=_density_title(density), xlabel="Threshold (dBm)", ylim=(0, 100))
    panels[0].set_ylabel("Paths qualified (%), 95 % interval")
    panels[0].legend(loc="lower left")
    return figure
