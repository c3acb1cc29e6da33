"""Opens a map's file however it is packed and encoded, unless it would exhaust the machine."""

import bz2
import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import IO, NoReturn, cast
from xml.parsers import expat

from cosim.base import limits
from cosim.base.errors import InputError

UNREADABLE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, UnicodeError)

Attributes = dict[str, str]

_BLOCK_BYTES = 1 << 20
_UNPACKERS: dict[bytes, Callable[[Path], object]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"PK\x03\x04": lambda file: _open_largest(zipfile.ZipFile(file)),
}
_ENCODINGS_BY_START = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def _open_largest(archive: zipfile.ZipFile) -> IO[bytes]:
    return archive.open(max(archive.infolist(), key=lambda member: member.file_size))


def open_plain(file: Path) -> IO[bytes]:
    """Decompressed, by what it holds and whatever it is called."""
    with file.open("rb") as stream:
        start = stream.read(8)
    unpack = next((f for sign, f in _UNPACKERS.items() if start.startswith(sign)), None)
    return cast(IO[bytes], unpack(file)) if unpack else file.open("rb")


def require_small_file(key: str, file: Path, size_bytes: int) -> None:
    if size_bytes > limits.MOST_MAP_BYTES:
        raise InputError(
            f"{key}: {file} holds over {limits.MOST_MAP_BYTES:,} bytes, which is the limit. Cut "
            "out the part that you need."
        )


def text_blocks(key: str, file: Path) -> Iterator[str]:
    """In the encoding that the file shows or declares."""
    with open_plain(file) as stream:
        first, size_bytes = stream.read(_BLOCK_BYTES), 0
        decoder = codecs.getincrementaldecoder(_find_encoding(first))("replace")
        for block in chain([first], iter(lambda: stream.read(_BLOCK_BYTES), b"")):
            size_bytes += len(block)
            require_small_file(key, file, size_bytes)
            yield decoder.decode(block)


def _find_encoding(start: bytes) -> str:
    for sign, encoding in _ENCODINGS_BY_START.items():
        if start.startswith(sign):
            return encoding
    if declared := _DECLARED.match(start):
        with suppress(LookupError, UnicodeError):
            # Editors save a file in another encoding, and leave its declaration as it was.
            if "<".encode(encoding := declared[1].decode()) == b"<":
                return encoding
    return "utf-8"


def walk_xml(
    key: str,
    file: Path,
    on_start: Callable[[str, Attributes], object],
    on_end: Callable[[str], object] = lambda tag: None,
    on_text: Callable[[str], object] | None = None,
) -> None:
    """Raises `expat.ExpatError`, or one of UNREADABLE, for a damaged file."""
    parser, depth = expat.ParserCreate("utf-8"), 0

    def refuse(problem: str) -> NoReturn:
        raise InputError(f"{key}: {file}, line {parser.CurrentLineNumber}: {problem}")

    def declare(name: str, system_id: str | None, public_id: str | None, inner: bool) -> None:
        if inner or system_id:
            refuse("its DOCTYPE can define entities, which are never expanded. Remove it.")

    def enter(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.MOST_NESTING:
            refuse(f"elements are nested over {limits.MOST_NESTING} deep. Close them.")
        on_start(tag, attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        on_end(tag)

    parser.StartDoctypeDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler = on_text
    for number, text in enumerate(text_blocks(key, file)):
        parser.Parse(text if number else text.lstrip())
    parser.Parse("", True)
