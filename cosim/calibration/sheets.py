"""Tables in CSV, as spreadsheets and logging apps save them."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, NoReturn

import pandas as pd

from cosim.base.errors import InputError
from cosim.maps.screening import UNREADABLE, read_text

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES, _LONGEST_HEADER = 50, 10_000
_MISSING = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*([a-z°]*)")
_THOUSANDS = re.compile(r"^([1-9]\d?)[,. '\u2019](?=\d{3}(?!\d))")


class Column(NamedTuple):
    """One that is looked for."""

    other_names: tuple[str, ...] = ()
    is_needed: bool = True
    units: tuple[str, ...] | None = None
    """What may follow a number; None for a column of text."""
    is_in_thousands: bool = False
    """Its values are so large that 3,690 and 3.690 are both 3690."""


class Sheet(NamedTuple):
    """The columns that were asked for, by line number. What is missing is NaN or empty."""

    rows: pd.DataFrame
    name: str
    """The option and the file, for an error."""

    def refuse(self, line: int, problem: str) -> NoReturn:
        """Raises an InputError."""
        raise InputError(f"{self.name}, line {line}: {problem}")


def read_sheet(option: str, file: Path, columns: Mapping[str, Column]) -> Sheet:
    sheet = Sheet(pd.DataFrame(), f"{option}: {file}")
    lines = io.StringIO(_read_csv(option, file), newline=None).readlines()
    start, delimiter, places = _find_header(sheet, lines, columns)
    header, *records = _split(sheet, lines, start, delimiter)
    values: dict[int, list[str | float]] = {}
    for line, fields in records:
        if fields == header[1] or fields[0].startswith("#"):
            continue
        if any(fields[len(header[1]) :]):
            sheet.refuse(
                line,
                f"has more values than the header has names. Quote any that hold a {delimiter!r}.",
            )
        fields += [""] * (len(header[1]) - len(fields))
        values[line] = [
            _read_value(sheet, line, name, column, fields[places[name]] if name in places else "")
            for name, column in columns.items()
        ]
    if not values:
        sheet.refuse(start + 1, "no row follows the header. Give some.")
    return sheet._replace(rows=pd.DataFrame.from_dict(values, "index", columns=list(columns)))


def _read_csv(option: str, file: Path) -> str:
    try:
        with file.open("rb") as stream:
            is_workbook = stream.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
        if is_workbook and file.suffix.lower() != ".zip":
            raise InputError(f"{option}: {file} is a workbook. Save its sheet as CSV.")
        return read_text(option, file)
    except UNREADABLE as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{option}: {file} cannot be read: {cause}. Give a CSV file.") from None


def _plain(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


def _find_header(
    sheet: Sheet, lines: list[str], columns: Mapping[str, Column]
) -> tuple[int, str, dict[str, int]]:
    """Its place, its delimiter, and the place of each column. Titles may stand above it."""
    needed = [name for name, column in columns.items() if column.is_needed]
    nearest = 1, needed
    for start, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        try:
            delimiter = csv.Sniffer().sniff(line[:_LONGEST_HEADER], _DELIMITERS).delimiter
        except csv.Error:
            continue
        names = list(map(_plain, next(csv.reader([line[:_LONGEST_HEADER]], delimiter=delimiter))))
        places = {}
        for name, column in columns.items():
            known = (n for n in map(_plain, (name, *column.other_names)) if n in names)
            if found := next(known, None):
                places[name] = names.index(found)
        if missing := [name for name in needed if name not in places]:
            nearest = min(nearest, (start + 1, missing), key=lambda pair: len(pair[1]))
            continue
        for name in (name for name, place in places.items() if names.count(names[place]) > 1):
            sheet.refuse(start + 1, f"two columns are called {name}. Rename one.")
        return start, delimiter, places
    sheet.refuse(
        nearest[0],
        f"the header lacks {', '.join(nearest[1])}. Name the columns {', '.join(needed)}.",
    )


def _split(
    sheet: Sheet, lines: list[str], start: int, delimiter: str
) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, each with its line."""
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            if any(fields := [unicodedata.normalize("NFKC", field).strip() for field in row]):
                yield start + reader.line_num, fields
    except csv.Error as error:
        sheet.refuse(start + reader.line_num, f"{error}. Close its quotes.")


def _read_value(sheet: Sheet, line: int, name: str, column: Column, text: str) -> str | float:
    if column.units is None:
        return re.sub(r"^(\d+)[.,]0+$", r"\1", text)  # A spreadsheet may show 12 as 12.0
    plain = re.sub("[\u2212\u2013]", "-", text.lower()).lstrip("'")
    if plain in _MISSING:
        return math.nan
    if column.is_in_thousands:
        plain = _THOUSANDS.sub(r"\1", plain)
    found = _NUMBER.fullmatch(plain)
    if not found or found[2] not in ("", *column.units):
        sheet.refuse(line, f"{name} is {text[:40]!r}. Give a number, or leave it empty.")
    return float(found[1].replace(",", "."))
