"""From the runs' summaries to means, intervals and paired differences."""

import json
from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

_FIGURES = ["metric", "minus", "seeds", "mean", "ci95_low", "ci95_high"]


def metrics_of(summary: dict[str, Any]) -> dict[str, float]:
    """Deeper counts are left out: one that is zero is absent, which would bias its mean.

    A part that has `sent` is a group of its own.
    """
    metrics = {}
    for group, figures in summary.items():
        for name, value in figures.items() if isinstance(figures, dict) else ():
            if not isinstance(value, dict):
                metrics[f"{group}.{name}"] = np.nan if value is None else value
            elif "sent" in value:
                metrics |= metrics_of({f"{group}.{name}": value})
    return metrics


def as_column(values: list[Any]) -> list[Any]:
    """An axis keeps its values if they are all numbers or all flags, and is text otherwise."""
    kinds = {type(value) for value in values}
    if kinds <= {int, float} or kinds == {bool}:
        return values
    return [value if isinstance(value, str) else json.dumps(value) for value in values]


def tabulate(runs: pd.DataFrame, axes: list[str], compared: str | None) -> pd.DataFrame:
    """`runs` has the axes, `seed` and the metrics. A row with `minus` is a difference from that
    value of the compared axis, over the seeds on which both ran.
    """
    cells: dict[tuple[Any, ...], pd.DataFrame] = {
        key[:-1]: cell.set_index("seed").drop(columns=axes).astype(float)
        for key, cell in runs.groupby([*axes, np.zeros(len(runs))], sort=False)
    }
    rows = [(*key, *row) for key, cell in cells.items() for row in intervals(cell, None)]
    if compared:
        at = axes.index(compared)
        families: dict[tuple[Any, ...], list[tuple[Any, ...]]] = {}
        for key in cells:
            families.setdefault(key[:at] + key[at + 1 :], []).append(key)
        for family in families.values():
            for key, other in permutations(family, 2):
                gaps = cells[key] - cells[other]
                rows += [(*key, *row) for row in intervals(gaps, str(other[at]))]
    table = pd.DataFrame(rows, columns=[*axes, *_FIGURES]).astype({"minus": "string"})
    return table.assign(loss_ratio=_losses_beside_latencies(table, axes))


def list_patchy_metrics(runs: pd.DataFrame, axes: list[str]) -> set[str]:
    """Those that, for some values of the axes, only some of the seeds have."""
    known = runs.drop(columns=axes).notna().groupby([*(runs[a] for a in axes), np.zeros(len(runs))])
    is_patchy = (known.any() & ~known.all()).any()
    return set(is_patchy.index[is_patchy])


def _losses_beside_latencies(table: pd.DataFrame, axes: list[str]) -> np.ndarray:
    """A latency is of the delivered packets alone, so it can fall because more are lost."""
    keys = [*axes, "minus", "metric"]
    losses = table.metric.astype(str).str.replace(r"latency_\w+$", "loss_ratio", regex=True)
    wanted = table[keys].assign(metric=losses.where(losses != table.metric, ""))
    return np.asarray(wanted.merge(table[[*keys, "mean"]], how="left", on=keys)["mean"], float)


def _bounds(metric: str, *, is_difference: bool) -> tuple[float, float]:
    if metric.startswith("recorded.") and not metric.endswith("_ratio"):
        return -np.inf, np.inf  # A user's column can be anything
    if metric.endswith(("_ratio", ".connectivity", "prr", ".cbr")):
        return (-1 if is_difference else 0), 1
    if is_difference or metric.endswith("_dbm"):
        return -np.inf, np.inf
    return (1 if metric.endswith(".hops") else 0), np.inf


def intervals(by_seed: pd.DataFrame, minus: str | None) -> Iterator[tuple[Any, ...]]:
    """Student's t, cut to the values that the metric can have. One seed gives no interval."""
    counts, means = by_seed.count(), by_seed.mean()
    halves = stats.t.ppf(0.975, counts - 1) * by_seed.std() / np.sqrt(counts)
    for metric, count, mean, half in zip(by_seed, counts, means, halves, strict=True):
        if count:
            bounds = _bounds(str(metric), is_difference=minus is not None)
            yield metric, minus, count, mean, *np.clip([mean - half, mean + half], *bounds)
