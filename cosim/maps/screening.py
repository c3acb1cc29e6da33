"""Refuses a map file that would exhaust the machine, before any simulator reads it."""

import bz2
import gzip
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

import numpy as np

from cosim.base import limits
from cosim.base.arrays import Floats
from cosim.base.errors import InputError

UNREADABLE = (OSError, EOFError, zlib.error)

_BLOCK_BYTES = 1 << 20


class _RootReached(Exception):
    pass


def open_plain(file: Path) -> BufferedIOBase:
    """Decompressed, by what it holds and whatever it is called."""
    with file.open("rb") as stream:
        start = stream.read(3)
    if start[:2] == b"\x1f\x8b":
        return gzip.open(file)
    return bz2.open(file) if start == b"BZh" else file.open("rb")


def screen_file(key: str, file: Path, *, is_xml: bool) -> None:
    """Damage is left to the file's own reader, which can say more of it."""
    with suppress(*UNREADABLE):
        size = 0
        for block in _blocks(file):
            size += len(block)
            if max(size, file.stat().st_size) > limits.MOST_MAP_BYTES:
                raise InputError(
                    f"{key}: {file} holds over {limits.MOST_MAP_BYTES:,} bytes, which is the "
                    "limit. Cut out the part that you need."
                )
    if is_xml:
        _parse(key, file, whole=True)


def require_no_entities(key: str, file: Path) -> None:
    _parse(key, file, whole=False)


def require_small_area(key: str, file: Path, corners_m: Floats, cure: str) -> None:
    side_m = np.abs(corners_m[1] - corners_m[0]).max()
    if not side_m <= limits.MOST_MAP_SIDE_M:
        raise InputError(
            f"{key}: {file} is {side_m / 1000:,.0f} km across, and the limit is "
            f"{limits.MOST_MAP_SIDE_M / 1000:.0f} km. {cure}."
        )


def _blocks(file: Path) -> Iterator[bytes]:
    with open_plain(file) as stream:
        while block := stream.read(_BLOCK_BYTES):
            yield block


def _parse(key: str, file: Path, *, whole: bool) -> None:
    parser, depth = expat.ParserCreate(), 0

    def refuse(problem: str) -> NoReturn:
        raise InputError(f"{key}: {file}, line {parser.CurrentLineNumber}: {problem}")

    def declare(name: str, system_id: str | None, public_id: str | None, inner: bool) -> None:
        if inner or system_id:
            refuse("its DOCTYPE can define entities, which are never expanded. Remove it.")

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if not whole:
            raise _RootReached
        if depth > limits.MOST_NESTING:
            refuse(f"elements are nested over {limits.MOST_NESTING} deep. Close them.")

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartDoctypeDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    with suppress(_RootReached, expat.ExpatError, *UNREADABLE):
        for block in _blocks(file):
            parser.Parse(block)
