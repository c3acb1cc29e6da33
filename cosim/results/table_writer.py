"""Writes a table so that it can be read at any moment, even if this process is killed."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

_ROWS_PER_GROUP = 100_000
_MEASURED = ("_db", "_dbm", "_m", "_mps", "_deg", "connectivity")


def _round(name: str, column: pa.Array) -> pa.Array:
    """To a millionth, since the last digits of a sine or a logarithm depend on the processor."""
    if name.endswith(_MEASURED) and column.type == pa.list_(pa.float64()):
        values = _round(name, column.values)
        return pa.ListArray.from_arrays(column.offsets, values, mask=column.is_null())
    if name.endswith(_MEASURED) and column.type == pa.float64():
        return pa.array(column.to_numpy(zero_copy_only=False).round(6), from_pandas=True)
    return column


class TableWriter:
    """Until it is closed, NAME.parquet is a folder of parts, which readers take as one table."""

    def __init__(self, folder: Path, name: str, schema: pa.Schema) -> None:
        self._schema = schema
        self._path = folder / f"{name}.parquet"
        self._draft = folder / f".{name}.whole"
        # Numbers hardly repeat, and looking for repeats takes most of the time.
        self._repeating = [field.name for field in self._schema if field.type == pa.string()]
        self._writer = pq.ParquetWriter(
            self._draft, self._schema, compression="zstd", use_dictionary=self._repeating
        )
        self._unsaved: list[pa.Table] = []
        self._ungrouped: list[pa.Table] = []
        self._parts = 0
        self._is_whole = True
        self._path.mkdir()
        self._write_part(self._schema.empty_table())

    def add(self, columns: Mapping[str, Any]) -> None:
        """NaN becomes null. Columns that the table does not have are ignored."""
        arrays = [pa.array(columns[f.name], from_pandas=True) for f in self._schema]
        cast = pa.table(arrays, self._schema.names).cast(self._schema)
        rounded = [_round(name, cast[name].combine_chunks()) for name in cast.column_names]
        self._unsaved.append(pa.table(rounded, schema=self._schema))

    def add_table(self, rows: pa.Table) -> None:
        """Its types are widened to the writer's, and a column that it lacks is null."""
        arrays = [
            rows[f.name].cast(f.type, safe=False)
            if f.name in rows.column_names
            else pa.nulls(len(rows), f.type)
            for f in self._schema
        ]
        self._unsaved.append(pa.table(arrays, schema=self._schema))

    def add_rows(self, rows: list[dict[str, Any]]) -> None:
        """A column that a row lacks is null."""
        self._unsaved.append(pa.Table.from_pylist(rows, self._schema))

    def save(self) -> None:
        """Writes what was added as one more part."""
        unsaved, self._unsaved = self._unsaved, []
        if any(map(len, unsaved)):
            self._is_whole = False  # And stays so, if the disk is full
            self._write_part(pa.concat_tables(unsaved))
            self._ungrouped += unsaved
            if sum(map(len, self._ungrouped)) >= _ROWS_PER_GROUP:
                self._write_group()
            self._is_whole = True

    def close(self) -> None:
        """If the single file cannot be finished, the parts stay."""
        try:
            with self._writer:
                self._ungrouped += self._unsaved
                self._write_group()
            if self._is_whole:
                parts = self._path.rename(self._path.with_name(f".{self._path.stem}.parts"))
                self._draft.rename(self._path)
                shutil.rmtree(parts)
        finally:
            self._draft.unlink(missing_ok=True)

    def _write_part(self, rows: pa.Table) -> None:
        draft = self._path / ".part"  # Readers pass over a name that starts with a dot
        pq.write_table(
            rows, draft, compression="lz4", use_dictionary=self._repeating, write_statistics=False
        )
        draft.rename(self._path / f"{self._parts:07}.parquet")
        self._parts += 1

    def _write_group(self) -> None:
        ungrouped, self._ungrouped = self._ungrouped, []
        if any(map(len, ungrouped)):
            self._writer.write_table(pa.concat_tables(ungrouped))
