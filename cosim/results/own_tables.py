"""The tables of `station.record`, whose columns show only as their rows come."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from cosim.results.folder import FORMAT_VERSION
from cosim.results.table_writer import TableWriter

_SCALARS = {
    "NoneType": pa.null(),
    "bool": pa.bool_(),
    "int": pa.int64(),
    "float": pa.float64(),
    "str": pa.string(),
    "bytes": pa.binary(),
}
_TYPES = _SCALARS | {f"list[{name}]": pa.list_(kind) for name, kind in _SCALARS.items()}


class OwnTables:
    """A table is written anew when it gains a column, or one of whole numbers gets a fraction."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._writers: dict[str, TableWriter] = {}
        self._schemas: dict[str, pa.Schema] = {}

    @property
    def names(self) -> list[str]:
        """Of those that have a row."""
        return sorted(self._writers)

    def add(self, name: str, columns: dict[str, tuple[str, list[Any]]]) -> None:
        """`columns` has all that the table ever had. NaN becomes null."""
        rows = pa.table(
            {
                column: pa.array(values, _TYPES[kind], from_pandas=True)
                for column, (kind, values) in columns.items()
            },
            metadata={"format_version": str(FORMAT_VERSION)},
        )
        if name not in self._writers or rows.schema != self._schemas[name]:
            self._begin(name, rows.schema)
        self._writers[name].add_table(rows)

    def save(self) -> None:
        """Puts what was added on the disk."""
        for writer in self._writers.values():
            writer.save()

    def close(self) -> None:
        """Makes one file of each."""
        for writer in self._writers.values():
            writer.close()

    def _begin(self, name: str, schema: pa.Schema) -> None:
        earlier = self._folder / f".{name}.earlier"
        if narrower := self._writers.pop(name, None):
            narrower.close()
            (self._folder / f"{name}.parquet").rename(earlier)
        writer = self._writers[name] = TableWriter(self._folder, name, schema)
        self._schemas[name] = schema
        if narrower:
            with pq.ParquetFile(earlier) as file:
                for batch in file.iter_batches():
                    writer.add_table(pa.table(batch))
                    writer.save()
            earlier.unlink()
