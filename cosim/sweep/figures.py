"""What figures for print share. All can be told apart in grey."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

COLUMN_IN, PAGE_IN = 3.5, 7.16

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00")
_PRINT_STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.grid": True,
    "grid.alpha": 0.3,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts
    "text.parse_math": False,
}


def print_style() -> AbstractContextManager[None]:
    return matplotlib.rc_context(_PRINT_STYLE)


def line_styles(*, marked: bool = False) -> Iterator[dict[str, Any]]:
    lines = zip(cycle(_COLOURS), cycle(["-", "--", "-.", ":"]), cycle("os^Dv"))
    for colour, line, marker in lines:
        yield {"color": colour, "linestyle": line, "marker": marker if marked else None}


def make_panels(
    count: int, width_in: float, height_in: float, **sharing: Any
) -> tuple[Figure, Any]:
    figure = Figure((width_in, height_in), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False, **sharing)[0]


def plot_percent(axes: Axes, x: pd.Series, rows: pd.DataFrame, **style: Any) -> None:
    """`rows` are those of a ratio in a sweep's table."""
    mean = 100 * rows["mean"]
    spans = [(mean - 100 * rows.ci95_low).clip(0), (100 * rows.ci95_high - mean).clip(0)]
    axes.errorbar(x, mean, spans, elinewidth=0.6, **style)


def save_figures(figures: dict[str, Figure], sweep_folder: Path) -> Path:
    out = sweep_folder / "figures"
    out.mkdir(exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(out / f"{name}.png", dpi=300)
        figure.savefig(out / f"{name}.pdf", metadata={"CreationDate": None})
    return out
