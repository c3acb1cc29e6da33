"""Gathers the rows of `station.record`, and checks each at the call, which has the user's line."""

from typing import Any

from cosim.base.units import NS_PER_S
from cosim.bridge.messages.control import TableRow
from cosim.bridge.messages.network import Records
from cosim.results.table_rows import make_row
from cosim.scenario.plugin_checks import BUILT_IN_TABLES, NAME, NAME_RULE
from cosim.scenario.plugins import Table
from cosim.scenario.registry import registry

_UNKNOWN = "NoneType"
_PLAIN: tuple[type, ...] = (bool, int, float, str, bytes)
_ONLY_FLOATS = {(known, given) for known in ("float", _UNKNOWN) for given in ("float", _UNKNOWN)}
_LARGEST = 2**63 - 1


class _OwnTable:
    def __init__(self, name: str) -> None:
        self.name = name
        self.kinds = {"time_s": "float", "station": "str"}
        self.unchecked: dict[str, type] = {}
        """By column: the type whose values need no further look."""
        self.rows: list[dict[str, Any]] = []
        self._widened: set[str] = set()
        """The columns of floats that may hold whole numbers."""

    def admit(self, column: str, given: Any) -> Any:
        """The value as it is stored. Its column is added, or widened."""
        if column in ("time_s", "station"):
            raise ValueError(f"{self.name}: every row has {column} already. Give another name")
        known = self.kinds.get(column, _UNKNOWN)
        try:
            value, kind = _make_plain(given)
            self.kinds[column] = _widen(known, kind)
        except TypeError as error:
            raise TypeError(f"{self.name}: {column} cannot be {given!r:.60}: {error}") from None
        if "float" in self.kinds[column] and (known, kind) not in _ONLY_FLOATS:
            self._widened.add(column)
        if type(value) in _PLAIN:
            self.unchecked[column] = type(value)
        return value

    def take_columns(self) -> dict[str, tuple[str, list[Any]]]:
        """Of the rows since the last call."""
        rows, self.rows = self.rows, []
        columns = {name: [row.get(name) for row in rows] for name in self.kinds}
        for name in self._widened:  # Arrow refuses a whole number that a float would round
            columns[name] = [*map(_to_floats, columns[name])]
        return {name: (kind, columns[name]) for name, kind in self.kinds.items()}


class RecordBook:
    """A table that a plug-in declares has that one's columns. Any other takes what it is given."""

    def __init__(self) -> None:
        self._own: dict[str, _OwnTable] = {}
        self._declared: list[TableRow] = []

    def add(self, name: str, now_ns: int, station: str, values: dict[str, Any]) -> None:
        """It keeps `values`."""
        if (table := self._own.get(name)) is None:
            if declared := registry().tables.get(name):
                self._add_declared(declared, now_ns, station, values)
                return
            table = self._own[name] = _open_table(name)
        unchecked = table.unchecked
        for column, value in values.items():
            kind = type(value)
            if kind is not unchecked.get(column) or (kind is int and abs(value) > _LARGEST):
                values[column] = table.admit(column, value)
        values["time_s"], values["station"] = now_ns / NS_PER_S, station
        table.rows.append(values)

    def take(self) -> Records | None:
        """None if there is no new row."""
        own = {name: table.take_columns() for name, table in self._own.items() if table.rows}
        declared, self._declared = self._declared, []
        return Records(declared, own) if own or declared else None

    def _add_declared(
        self, table: Table, now_ns: int, station: str, values: dict[str, Any]
    ) -> None:
        if table.from_switchover:
            raise ValueError(f"a plug-in fills the table {table.name}: give another name")
        given = {"station": station} | values if "station" in table.columns else values
        self._declared.append(make_row(table.name, now_ns, given))


def _open_table(name: str) -> _OwnTable:
    if not isinstance(name, str) or not NAME.fullmatch(name):
        raise ValueError(f"{name!r} is no name for a table: {NAME_RULE}")
    if name in BUILT_IN_TABLES or getattr(registry().tables.get(name), "from_switchover", None):
        raise ValueError(f"{name} is one of the run's own tables: give another name")
    return _OwnTable(name)


def _make_plain(value: Any, *, in_list: bool = False) -> tuple[Any, str]:
    """With the name of its type."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return None, _UNKNOWN
    if isinstance(value, list | tuple) and not in_list:
        items, kind = [_make_plain(item, in_list=True) for item in value], _UNKNOWN
        for _, of_item in items:
            kind = _widen(kind, of_item)
        return [item for item, _ in items], f"list[{kind}]"
    if isinstance(value, int) and abs(value) > _LARGEST:
        raise TypeError("it is too large for 64 bits. Give a float")
    for plain in _PLAIN:
        if isinstance(value, plain):
            # An enumeration's member is stored by its value.
            return plain(getattr(value, "value", value)), plain.__name__
    raise TypeError("give a number, a flag, text, bytes, None, or a flat list of one of them")


def _to_floats(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_to_floats, value)]
    return None if value is None else float(value)


def _widen(known: str, given: str) -> str:
    if known == given or _UNKNOWN in (known, given):
        return given if known == _UNKNOWN else known
    if {known, given} == {"int", "float"}:
        return "float"
    if known.startswith("list") and given.startswith("list"):
        return f"list[{_widen(known[5:-1], given[5:-1])}]"
    raise TypeError(f"it is {given}, and those before it were {known}. Keep to one type")
