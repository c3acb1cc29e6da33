"""A sweep's report.html, from its tables: each figure with its interval and its differences."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from cosim.analysis.headlines import headline_rows
from cosim.analysis.report import answer, document
from cosim.analysis.report.chart import Chart, merge_charts
from cosim.analysis.report.comparison import Cell, find_unit, judge, name_value
from cosim.analysis.report.page import read_city
from cosim.analysis.run import Run, open_run_folder
from cosim.base.errors import InputError
from cosim.base.formats import read_versioned_json
from cosim.scenario.plugins import Headline
from cosim.sweep.plan import FORMAT_VERSION
from cosim.sweep.statistics import tabulate

_HERE = Path(__file__).parent
_ENOUGH_SEEDS = 5


class _Row(NamedTuple):
    label: str
    value: float
    mean: str
    remark: str
    interval: str
    gap: Cell


class _Metric(NamedTuple):
    number: int
    headline: Headline
    rows: list[_Row]


def write_sweep_report(folder: Path, out: Path | None = None) -> Path:
    keys = read_versioned_json(folder / "sweep.json", FORMAT_VERSION, "a folder of `cosim sweep`")
    try:
        runs = pd.read_parquet(folder / "runs.parquet")
    except (OSError, ValueError):
        runs = pd.DataFrame()
    if runs.empty:
        raise InputError(f"{folder} has no table of finished runs. Repeat its cosim sweep.")
    stored = [open_run_folder(folder / path) for path in runs.folder]
    axes = list(runs.columns[: runs.columns.get_loc("seed")])
    varied = [axis for axis in axes if runs[axis].nunique() > 1]
    compared = next(
        (a for a in (keys.get("compare"), "controller.method", *varied) if a in varied), None
    )
    reference = runs[compared].iloc[0] if compared else None

    headlines = _choose_headlines(runs, [run.summary for run in stored])
    figures = runs[[*varied, "seed"]].copy()
    for headline in headlines:
        figures[headline.figure] = runs[headline.figure]
        if (loss := _loss_beside(headline.figure)) in runs:
            figures[loss] = runs[loss]
    counts = [headline.figure for headline in headlines if headline.is_count]
    spans_s = [run.scenario["duration_s"] for run in stored]
    figures[counts] = figures[counts].astype(float).div(spans_s, axis=0)
    table = tabulate(figures.drop_duplicates([*varied, "seed"]), varied, compared)

    metrics, charts = [], []
    for number, headline in enumerate(headlines):
        rows = table[table.metric == headline.figure]
        means, gaps = rows[rows.minus.isna()], rows[rows.minus.eq(str(reference)).fillna(False)]
        metrics.append(
            _Metric(
                number,
                headline,
                list(_list_rows(headline, means, gaps, varied, runs.seed.nunique())),
            )
        )
        charts.append(replace(_chart(headline, means, varied, compared), section=str(number)))
    seeds = sorted(runs.seed.unique())
    named = None if compared is None else f"“{name_value(compared, str(reference))}”"
    page = document.render(
        _HERE / "report.html",
        [_HERE / "report.js"],
        title=f"The sweep {folder.resolve().name}",
        description=keys.get("description", ""),
        grid=f"{answer.count(len(runs), 'run')}: "
        + "".join(f"{runs[axis].nunique()} values of {axis}, " for axis in varied)
        + f"on {answer.count(len(seeds), 'seed')} ({', '.join(map(str, seeds))}).",
        setting=answer.describe_setting(stored[0], read_city(stored[0])["origin"]),
        findings=[_find(metric, named) for metric in metrics if metric.headline.is_key],
        doubts=[
            _doubt_seeds(len(seeds)),
            *dict.fromkeys(d for run in stored for d in answer.list_doubts(run)),
        ],
        cautions=list(_list_cautions(folder, stored)),
        version=stored[0].manifest["versions"]["rope-cosim"],
        metrics=metrics,
        reference=named,
        data=[chart for (chart,) in merge_charts({"": charts}).values()],
    )
    return document.save(page, out or folder / "report.html")


def _loss_beside(figure: str) -> str:
    return f"{figure.partition('.')[0]}.loss_ratio" if "latency" in figure else ""


def _choose_headlines(runs: pd.DataFrame, summaries: list[dict[str, Any]]) -> list[Headline]:
    """Those that say something, and the means of what applications recorded."""
    shown = [h for h, _ in headline_rows(summaries)]
    recorded = [
        Headline(f"{table}: {column}, mean", name, is_key=True)
        for name in runs
        if name.startswith("recorded.") and ".mean_" in name
        for table, _, column in [name.removeprefix("recorded.").partition(".mean_")]
    ]
    return [
        headline
        for headline in (*recorded, *shown)
        if headline.figure in runs and runs[headline.figure].notna().any()
    ]


def _list_rows(
    headline: Headline, means: pd.DataFrame, gaps: pd.DataFrame, axes: list[str], seeds: int
) -> Iterator[_Row]:
    scale, unit = _find_unit(headline)
    gaps_by_cell = {tuple(gap[axis] for axis in axes): gap for gap in gaps.to_dict("records")}

    def span(row: dict[str, Any], sign: str = "") -> str:
        low, high = (
            f"{scale * row[end]:{sign},.{_decimals(row, scale)}f}"
            for end in ("ci95_low", "ci95_high")
        )
        return "none" if pd.isna(row["ci95_low"]) else f"{low} to {high}"

    for row in means.to_dict("records"):
        cell = Cell("")
        if gap := gaps_by_cell.get(tuple(row[axis] for axis in axes)):
            is_clear = gap["ci95_low"] > 0 or gap["ci95_high"] < 0
            verdict = judge(headline, gap["mean"]) if is_clear else ""
            words = verdict or ("clear of zero" if is_clear else "not shown")
            in_unit = find_unit(headline.figure, of_difference=True)[1]
            text = f"{scale * gap['mean']:+,.{_decimals(gap, scale)}f} {in_unit} ({span(gap, '+')})"
            cell = Cell(text, words, verdict)
        remarks = [f"{row['loss_ratio']:.1%} lost"] * pd.notna(row["loss_ratio"])
        remarks += [f"of only {answer.count(row['seeds'], 'seed')}"] * (row["seeds"] < seeds)
        mean = f"{scale * row['mean']:,.{_decimals(row, scale)}f} {unit}".strip()
        yield _Row(
            _name(row, axes) or "All runs", row["mean"], mean, ", ".join(remarks), span(row), cell
        )


def _decimals(row: dict[str, Any], scale: int) -> int:
    is_large = any(abs(scale * row[column]) >= 1 for column in ("mean", "ci95_low", "ci95_high"))
    return 1 if is_large else 3


def _find_unit(headline: Headline) -> tuple[int, str]:
    return (1, "a second") if headline.is_count else find_unit(headline.figure)


def _name(row: dict[str, Any], axes: list[str]) -> str:
    return ", ".join(name_value(axis, str(row[axis])) for axis in axes)


def _chart(headline: Headline, means: pd.DataFrame, axes: list[str], compared: str | None) -> Chart:
    """Along an axis of numbers if there is one, and best not the compared one."""
    numeric = [axis for axis in axes if means[axis].dtype.kind in "if"]
    along = min(axes, key=lambda axis: (axis not in numeric, axis == compared), default="")
    scale, unit = _find_unit(headline)
    series: dict[str, list[tuple[Any, ...]]] = {}
    for row in means.to_dict("records"):
        x = row[along] if along in numeric else _name(row, [along] if along else []) or "All runs"
        ys = (scale * row[column] for column in ("mean", "ci95_low", "ci95_high"))
        series.setdefault(_name(row, [axis for axis in axes if axis != along]), []).append((x, *ys))
    y_title = f"{headline.title} ({unit})" if unit else headline.title
    return Chart(
        "", headline.title, along or "runs", y_title, series, "With 95 % intervals over the seeds."
    )


def _find(metric: _Metric, reference: str | None) -> str:
    least, most = (pick(metric.rows, key=lambda row: row.value) for pick in (min, max))
    if least is most:
        return f"{metric.headline.title}: {least.mean}."
    text = (
        f"{metric.headline.title}: from {least.mean} ({least.label}) to {most.mean} ({most.label})."
    )
    verdicts = Counter(row.gap.difference for row in metric.rows if row.gap.text)
    told = ", ".join(f"{count} {words}" for words, count in verdicts.items())
    return f"{text} Differences from {reference}: {told}." if told else text


def _doubt_seeds(seeds: int) -> str:
    if seeds == 1:
        return "One seed gives no interval, so no difference is shown. Add seeds."
    few = f" {seeds} seeds give wide intervals; more may show it." * (seeds < _ENOUGH_SEEDS)
    return (
        f"A difference is “not shown” if its 95 % interval includes zero.{few} Of twenty "
        "differences that are truly nil, expect one to look clear."
    )


def _list_cautions(folder: Path, stored: list[Run]) -> Iterator[str]:
    """Those that differ only in their numbers are told once."""
    if failed := len(list(folder.glob("failed/*"))):
        yield f"{answer.count(failed, 'run')} failed, and this page leaves that out; see failed/."
    alike: dict[str, list[str]] = {}
    for caution in (caution for run in stored for caution in answer.list_cautions(run)):
        alike.setdefault(re.sub(r"\d[\d.,]*", "", caution), []).append(caution)
    for cautions in alike.values():
        yield f"{cautions[0]} ({len(cautions)} of the runs had the like.)"
