"""The numbers that users' code recorded, by station and time."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa

from cosim.analysis.run import Run
from cosim.results.stored_run import batches, recorded_span_s, scan
from cosim.scenario.registry import registry


def describe_recorded(run: Run, most_values: int) -> Iterator[dict[str, Any]]:
    """A table with more than its share of `most_values` is averaged over bins of time."""
    theirs = (entry.plugin for entry in registry().plugins if not entry.is_ours)
    declared = [table.name for plugin in theirs for table in plugin.tables if run.has(table.name)]
    tables = dict.fromkeys([*run.manifest["recorded_tables"], *declared])
    for table in tables:
        whole = scan(run, table, None)
        types = {field.name: field.type for field in whole.projected_schema}
        is_number = (pa.types.is_boolean, pa.types.is_integer, pa.types.is_floating)
        columns = [n for n, t in types.items() if n != "time_s" and any(f(t) for f in is_number)]
        if not (columns and "time_s" in types and whole.count_rows()):
            continue
        by = [name for name in ("station", "vehicle") if types.get(name) == pa.string()][:1]
        most_rows, bin_s = most_values // len(tables) // (len(columns) + 1), 0.0
        if whole.count_rows() > most_rows:
            stations = {s for rows in batches(run, table, by) for s in rows[by[0]]} if by else {""}
            from_s, to_s = recorded_span_s(run)
            least_s = max(to_s - from_s, 1) / max(1, most_rows // len(stations))
            bin_s = math.ceil(10 * least_s) / 10
        means = _average(run, table, by, columns, bin_s)
        yield {
            "table": table,
            "columns": columns,
            "binS": bin_s,
            "stations": {
                station: [
                    [_plain(value) for value in row] for row in rows.droplevel(0).itertuples()
                ]
                for station, rows in means.groupby(level=0)
            },
        }


def _average(run: Run, table: str, by: list[str], columns: list[str], bin_s: float) -> pd.DataFrame:
    """By station and time. Rows of one station at one instant are averaged too."""
    sums, counts = [], []
    for rows in batches(run, table, ["time_s", *by, *columns]):
        stations = rows[by[0]].astype(object).fillna("") if by else pd.Series("", rows.index)
        times_s = (rows.time_s // bin_s + 0.5) * bin_s if bin_s else rows.time_s
        groups = rows[columns].astype(float).groupby([stations, times_s.round(3)])
        sums.append(groups.sum())
        counts.append(groups.count())
    total, count = (pd.concat(parts).groupby(level=[0, 1]).sum() for parts in (sums, counts))
    return total / count


def _plain(value: float) -> float | None:
    return (
        float(f"{value:.9g}" if value >= 1000 else f"{value:.6g}") if math.isfinite(value) else None
    )
