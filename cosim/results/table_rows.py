"""Checks a row for a plug-in's table at the call, so that an error can name the user's line."""

from collections.abc import Mapping
from typing import Any

import msgspec

from cosim.base.units import NS_PER_S
from cosim.bridge.messages.control import TableRow
from cosim.scenario.registry import registry


def make_row(table: str, time_ns: int, values: Mapping[str, object]) -> TableRow:
    open_tables = {n: t.columns for n, t in registry().tables.items() if not t.from_switchover}
    if table not in open_tables:
        cure = f"give {' or '.join(open_tables)}" if open_tables else "declare a cosim.Table"
        raise ValueError(f"no plug-in has a table {table!r} for a controller's rows: {cure}")
    columns = open_tables[table]
    row: dict[str, Any] = {"time_s": time_ns / NS_PER_S} if "time_s" in columns else {}
    for name, value in values.items():
        if name not in columns:
            raise ValueError(f"{table} has no column {name}: give any of {', '.join(columns)}")
        kind: Any = float if columns[name] == "float32" else columns[name]
        try:
            row[name] = msgspec.convert(msgspec.to_builtins(value, enc_hook=_plain), kind | None)
        except (msgspec.ValidationError, TypeError) as error:
            raise TypeError(f"{table}: {name} cannot be {value!r}: {error}") from None
    return TableRow(table, time_ns, row)


def _plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError("give a number, a flag, text or a list")
    return value.tolist()
