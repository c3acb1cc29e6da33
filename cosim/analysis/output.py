"""Prints a table for a person, a spreadsheet or a program. Users' text stays text in each."""

import re
import sys
from typing import Literal

import pandas as pd
from rich.console import Console
from rich.table import Column, Table

Format = Literal["table", "csv", "json"]

_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_DECIMALS = {"time_s": 4, "_ratio": 4, "share": 4, "prr": 4, "_s": 2}
_MOST_ROWS = 2000


def print_table(table: pd.DataFrame, form: Format) -> None:
    if form == "json":
        print(table.to_json(orient="records", indent=2, double_precision=7))
    elif form == "csv":
        sys.stdout.write(to_csv(table.round(7)))
    else:
        _print_for_reading(table)


def to_csv(table: pd.DataFrame) -> str:
    numbers = {name: dtype for name, dtype in table.dtypes.items() if dtype.kind in "iuf"}
    return str(table.map(_as_spreadsheet_text).astype(numbers).to_csv(index=False))


def _as_spreadsheet_text(value: object) -> object:
    is_risky = isinstance(value, str) and _STARTS_A_FORMULA.match(value)
    return f"'{value}" if is_risky else value


def _cell(name: str, value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        decimals = next(
            (n for end, n in _DECIMALS.items() if name.endswith(end) or name.startswith(end)), 1
        )
        return f"{value:.{decimals}f}"
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))


def _print_for_reading(table: pd.DataFrame) -> None:
    if table.empty:
        print("No rows.")
        return
    columns = [
        # Stacked headings keep the table narrow; no figure is ever cut to fit.
        Column(
            re.sub("[_.]", "\n", name),
            justify="right" if dtype.kind in "iuf" else "left",
            overflow="fold",
        )
        for name, dtype in table.dtypes.items()
    ]
    shown = Table(*columns, box=None, pad_edge=False)
    for row in table.head(_MOST_ROWS).astype(object).itertuples(index=False):
        shown.add_row(*(_cell(name, value) for name, value in zip(table, row, strict=True)))
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = max(console.width, 100) if console.is_terminal else 1000
    console.print(shown)
    if len(table) > _MOST_ROWS:
        print(f"… and {len(table) - _MOST_ROWS} more rows. --format csv gives them all.")
