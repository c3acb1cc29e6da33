"""Opens an OpenStreetMap extract by what it holds, whatever it is called."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import osmium

from cosim.base.errors import InputError
from cosim.maps.frame import BoundingBox


def format_of(file: Path) -> str:
    with file.open("rb") as stream:
        start = stream.read(32)
    signs = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2"}
    kind = next((name for sign, name in signs.items() if start.startswith(sign)), "osm")
    return "pbf" if b"OSMHeader" in start else kind


def open_osm(file: Path) -> osmium.FileProcessor:
    # Absolute, since osmium would hand a name that looks like a URL to curl.
    return osmium.FileProcessor(osmium.io.File(str(file.absolute()), format_of(file)))


@contextmanager
def reading(file: Path) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, UnicodeError, IsADirectoryError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"map.osm: {file} cannot be read as OpenStreetMap ({error}). Give a whole .osm, "
            ".osm.gz, .osm.bz2 or .osm.pbf file, with nodes before ways and ids in order."
        ) from error


def read_bounds(file: Path) -> BoundingBox:
    """The bounds that the file states, or else those of its nodes."""
    with reading(file):
        box = open_osm(file).header.box()
        if not box.valid():
            for item in open_osm(file):
                if isinstance(item, osmium.osm.Node):
                    box.extend(item.location)
    if not box.valid():
        raise InputError(f"map.osm: {file} is empty. Give an extract that has roads.")
    return BoundingBox(
        box.bottom_left.lon, box.bottom_left.lat, box.top_right.lon, box.top_right.lat
    )
