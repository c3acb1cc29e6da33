"""Gathers an extract's elements, and writes them as osmium needs them: whole, in order, from 1."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from cosim.maps.frame import BoundingBox
from cosim.maps.osm.elements import Element

Place = tuple[float, float]
NodeKey = int | Place
"""A node that comes without its id is known by its place."""

_USED_KEYS = {"highway", "restriction", "building", "building:part", "natural", "landuse"}
_NEEDS_ESCAPE = re.compile(r"[^A-Za-z0-9_:.-]")


class Extract:
    """Elements may come in any order, more than once, and with any ids."""

    def __init__(self) -> None:
        self.places: dict[NodeKey, Place] = {}
        self.ways: dict[int, list[NodeKey]] = {}
        self.stated_bounds: list[BoundingBox] = []
        self.remarks: list[str] = []
        self._members: dict[int, list[tuple[str, int, str]]] = {}
        self._tags: dict[tuple[str, Any], dict[str, str]] = {}
        self._versions: dict[tuple[str, int], int] = {}
        self._deleted: set[tuple[str, int]] = set()

    def add(self, element: Element) -> None:
        """Raises ValueError, KeyError or TypeError for one that is malformed."""
        kind = element["type"]
        if kind == "bounds":
            west_south = _place_of({"lon": element["minlon"], "lat": element["minlat"]})
            east_north = _place_of({"lon": element["maxlon"], "lat": element["maxlat"]})
            self.stated_bounds.append(BoundingBox(*west_south, *east_north))
        elif kind == "remark":
            self.remarks.append(element.get("text", "").strip())
        elif kind in ("node", "way", "relation") and self._is_current(kind, element):
            number = int(element["id"])
            if _USED_KEYS & element.get("tags", {}).keys():
                self._tags[kind, number] = element["tags"]
            self._add_shape(kind, number, element)
            for member in element.get("members", ()):
                if "lat" in member or "geometry" in member:
                    self._add_shape(member["type"], int(member["ref"]), member, is_inline=True)

    def drop_deleted(self) -> int:
        """Call it after the last element. Returns their number."""
        holders: dict[str, Any] = {"node": self.places, "way": self.ways, "relation": self._members}
        for kind, number in self._deleted:
            holders[kind].pop(number, None)
        return len(self._deleted)

    def list_road_places(self) -> list[Place]:
        """Of the nodes of any highway."""
        roads = (n for way, n in self.ways.items() if "highway" in self._tags.get(("way", way), ()))
        return [self.places[node] for nodes in roads for node in nodes if node in self.places]

    def to_opl(self) -> Iterator[str]:
        """A line for each element. One that is named and absent gets a number that none has."""
        known: dict[str, Any] = {"node": self.places, "way": self.ways, "relation": self._members}
        numbers: dict[str, dict[Any, int]] = {
            kind: {key: n for n, key in enumerate(sorted(keys, key=_order), 1)}
            for kind, keys in known.items()
        }

        def name(kind: str, key: Any) -> str:
            return f"{kind[0]}{numbers[kind].get(key, len(numbers[kind]) + 1)}"

        def start(kind: str, key: Any) -> str:
            tags = self._tags.get((kind, key), {}).items()
            return f"{name(kind, key)} T{','.join(f'{_opl(k)}={_opl(v)}' for k, v in tags)}"

        for key in numbers["node"]:
            yield f"{start('node', key)} x{self.places[key][0]:.7f} y{self.places[key][1]:.7f}\n"
        for key in numbers["way"]:
            yield f"{start('way', key)} N{','.join(name('node', n) for n in self.ways[key])}\n"
        for key in numbers["relation"]:
            members = (f"{name(kind, n)}@{_opl(role)}" for kind, n, role in self._members[key])
            yield f"{start('relation', key)} M{','.join(members)}\n"

    def _is_current(self, kind: str, element: Element) -> bool:
        """Of an object's versions the highest counts."""
        key, version = (kind, int(element["id"])), int(element.get("version") or 0)
        if version:
            if version < self._versions.get(key, 0):
                return False
            if version > self._versions.get(key, version):
                self._tags.pop(key, None)
                self._deleted.discard(key)
            self._versions[key] = version
        if element.get("action") == "delete" or element.get("visible") in ("false", False):
            self._deleted.add(key)
        return key not in self._deleted

    def _add_shape(self, kind: str, number: int, shape: Element, is_inline: bool = False) -> None:
        if kind == "node" and "lat" in shape:
            self.places[number] = _place_of(shape)
        elif kind == "relation" and "members" in shape:
            self._members[number] = [
                (member["type"], int(member["ref"]), member.get("role", ""))
                for member in shape["members"]
                if member["type"] in ("node", "way", "relation")
            ]
        elif kind == "way" and not (is_inline and number in self.ways):
            stops = zip_longest(shape.get("nodes", ()), shape.get("geometry", ()))
            if nodes := [self._add_stop(*stop) for stop in stops]:
                self.ways[number] = nodes

    def _add_stop(self, number: str | int | None, point: Element | None) -> NodeKey:
        if point is None:
            return int(number or 0)
        key = _place_of(point) if number is None else int(number)
        self.places.setdefault(key, _place_of(point))
        return key


def _place_of(point: Element) -> Place:
    lon_deg, lat_deg = round(float(point["lon"]), 7), round(float(point["lat"]), 7)
    if not (abs(lon_deg) <= 180 and abs(lat_deg) <= 90):
        raise ValueError(f"longitude {lon_deg} and latitude {lat_deg} are not on the earth")
    return lon_deg, lat_deg


def _order(key: NodeKey) -> tuple[int, Any]:
    """What is new comes last, so that the rest keeps its order."""
    return (2, key) if isinstance(key, tuple) else (int(key < 0), abs(key))


def _opl(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"%{ord(found[0]):x}%", str(text).replace("\0", ""))
