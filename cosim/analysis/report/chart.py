"""A chart as data. charts.js draws it, and gives it a table and its downloads."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Chart:
    """One chart of a report. In a comparison, those of one title are drawn together."""

    section: str
    """The heading under which it stands."""
    title: str
    x_title: str
    y_title: str
    series: Mapping[str, Sequence[Sequence[Any]]]
    """By name: rows of x and y, or of x, y, low and high. If x is text, it has bars."""
    note: str = ""
    x_marks: Mapping[str, float] = field(default_factory=dict)
    """Reference lines, by their labels."""
    y_marks: Mapping[str, float] = field(default_factory=dict)
    y_span: tuple[float, float] | None = None
    """What the axis covers at least."""


def merge_charts(charts_by_run: Mapping[str, Iterable[Chart]]) -> dict[str, list[dict[str, Any]]]:
    """By section, in the form that charts.js takes. Those with no row are left out."""
    merged: dict[tuple[str, str], dict[str, Any]] = {}
    for label, charts in charts_by_run.items():
        for chart in charts:
            settings = {name: value for name, value in vars(chart).items() if name != "series"}
            shown = merged.setdefault((chart.section, chart.title), settings | {"rows": []})
            for marks in ("x_marks", "y_marks"):
                for name, value in settings[marks].items():
                    if shown[marks].get(name) != value:
                        shown[marks] = {**shown[marks], f"{name}, {label}": value}
            run = {"run": label} if len(charts_by_run) > 1 else {}
            shown["rows"] += [
                run
                | {"series": name}
                | dict(zip(("x", "y", "low", "high"), map(_plain, row), strict=False))
                for name, rows in chart.series.items()
                for row in rows
            ]
    sections: dict[str, list[dict[str, Any]]] = {}
    for (section, _), shown in merged.items():
        if shown["rows"]:
            sections.setdefault(section, []).append(shown)
    return sections


def _plain(value: Any) -> str | float | None:
    if value is None or isinstance(value, str):
        return value
    return float(f"{value:.6g}") if math.isfinite(value) else None
