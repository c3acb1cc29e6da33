"""From an extract as it was saved to one that osmium can read, with its area."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from xml.parsers.expat import ExpatError

import numpy as np
import osmium

from cosim.base.errors import InputError
from cosim.maps.frame import BoundingBox
from cosim.maps.osm import elements
from cosim.maps.osm.elements import KEY
from cosim.maps.osm.extract import Extract, Place
from cosim.maps.screening import UNREADABLE, require_small_file

_MOST_TIDIED_BYTES = 20_000_000  # A larger binary file is a tool's, which sorts what it writes
_STRAY_BEYOND_M = 30_000
_MALFORMED = (ExpatError, ValueError, KeyError, TypeError, AttributeError, RecursionError)


class OsmFile(NamedTuple):
    """An extract in order, with no deleted object and no negative id."""

    path: Path
    form: str = "osm"
    bounds: BoundingBox | None = None
    deleted: int = 0

    def open(self) -> osmium.FileProcessor:
        """For one pass."""
        return elements.open_osm(self.path, self.form)


@contextmanager
def reading(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (RuntimeError, osmium.InvalidLocationError, *UNREADABLE, *_MALFORMED) as error:
        reason = f"an element has no {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"{KEY}: {file} cannot be read as OpenStreetMap ({reason}). Give a whole .osm or "
            ".osm.pbf file, or Overpass's XML or JSON."
        ) from error


def tidy(file: Path, scratch: Path) -> OsmFile:
    require_small_file(KEY, file, file.stat().st_size)
    extract = Extract()
    if (form := elements.binary_format_of(file)) and file.stat().st_size > _MOST_TIDIED_BYTES:
        if stated := elements.bounds_of(elements.open_osm(file, form)):
            extract.add(stated)
        return OsmFile(file, form, next(iter(extract.stated_bounds), None))

    elements.read_elements(file, extract.add)
    deleted = extract.drop_deleted()
    for remark in filter(says_incomplete, extract.remarks):
        raise InputError(
            f"{KEY}: {file} is only part of a reply, as it says itself: {remark[:300]} Ask "
            "Overpass again, with a longer timeout or a smaller area."
        )
    if not extract.list_road_places():
        raise InputError(
            f"{KEY}: {file} has no road with the places of its nodes. Give an extract that has; "
            "end a query to Overpass with `out geom;` or `(._;>;); out;`."
        )
    with (scratch / "tidy.opl").open("w", encoding="ascii") as stream:
        stream.writelines(extract.to_opl())
    return OsmFile(scratch / "tidy.opl", "opl", _find_bounds(extract), deleted)


def says_incomplete(remark: str) -> bool:
    """A query that runs out of time or memory still gets status 200, and part of the map."""
    return "error" in remark.lower()


def _find_bounds(extract: Extract) -> BoundingBox:
    """All the areas that the file states and all that was drawn in it, or else its nodes'."""
    if extract.stated_bounds:
        corners = [corner for box in extract.stated_bounds for corner in (box[:2], box[2:])]
        drawn = (place for key, place in extract.places.items() if isinstance(key, int) and key < 0)
        return _box_around([*corners, *drawn])
    box = _box_around(list(extract.places.values()))
    # A ferry's route or a border runs far beyond the town.
    return box if max(box.sides_m) < _STRAY_BEYOND_M else _box_around(extract.list_road_places())


def _box_around(places: list[Place]) -> BoundingBox:
    return BoundingBox(*np.min(places, axis=0).tolist(), *np.max(places, axis=0).tolist())
