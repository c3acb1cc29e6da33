"""The elements of an extract in any form, each as a dict like those of Overpass's JSON."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import osmium

from cosim.maps.screening import Attributes, open_plain, read_text, walk_xml

KEY = "map.osm"

Element = dict[str, Any]
"""Its `type` is `node`, `way`, `relation`, `bounds` or `remark`."""
Take = Callable[[Element], None]

_TYPES = {"n": "node", "w": "way", "r": "relation"}


def binary_format_of(file: Path) -> str | None:
    with file.open("rb") as stream:
        start = stream.read(32)
    return "pbf" if b"OSMHeader" in start else "o5m" if start[3:7] == b"o5m2" else None


def open_osm(file: Path, form: str) -> osmium.FileProcessor:
    # Absolute, since osmium would hand a name that looks like a URL to curl.
    return osmium.FileProcessor(osmium.io.File(str(file.absolute()), form))


def read_elements(file: Path, take: Take) -> None:
    """Raises ValueError for a file that is well formed, and no map."""
    if form := binary_format_of(file):
        return _read_binary(open_osm(file, form), take)
    with open_plain(file) as stream:
        is_json = stream.read(200).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"{"
    return (_read_json if is_json else _read_xml)(file, take)


def bounds_of(processor: osmium.FileProcessor) -> Element | None:
    if not (box := processor.header.box()).valid():
        return None
    low, high = box.bottom_left, box.top_right
    corners = {"minlon": low.lon, "minlat": low.lat, "maxlon": high.lon, "maxlat": high.lat}
    return {"type": "bounds", **corners}


def _read_json(file: Path, take: Take) -> None:
    reply = json.loads(read_text(KEY, file))
    if "elements" not in reply:
        raise ValueError("it is JSON with no elements, such as GeoJSON")
    take({"type": "remark", "text": reply.get("remark", "")})
    if "bounds" in reply:
        take({"type": "bounds", **reply["bounds"]})
    for element in reply["elements"]:
        take(element)


def _read_xml(file: Path, take: Take) -> None:
    opened: list[Element] = []

    def start(tag: str, attributes: Attributes) -> None:
        if not opened and tag != "osm":
            raise ValueError(f"its root is <{tag}>, and not <osm>")
        element: Element = attributes
        holder = opened[-1] if opened else {}
        if tag == "tag":
            holder.setdefault("tags", {})[attributes["k"]] = attributes.get("v", "")
        elif tag == "nd":
            holder.setdefault("nodes", []).append(attributes.get("ref"))
            holder.setdefault("geometry", []).append(element if "lat" in element else None)
        elif tag == "member":
            holder.setdefault("members", []).append(element)
        elif tag == "bound":  # Osmosis
            edges = attributes["box"].split(",")
            names = ("minlat", "minlon", "maxlat", "maxlon")
            element = {"type": "bounds", **dict(zip(names, edges, strict=True))}
        else:
            element["type"] = tag
        opened.append(element)

    def end(_: str) -> None:
        element = opened.pop()
        if len(opened) == 1 and "type" in element:
            take(element)

    def add_text(text: str) -> None:
        if opened[-1].get("type") == "remark":
            opened[-1]["text"] = opened[-1].get("text", "") + text

    walk_xml(KEY, file, start, end, add_text)


def _read_binary(processor: osmium.FileProcessor, take: Take) -> None:
    if bounds := bounds_of(processor):
        take(bounds)
    for item in processor:
        assert isinstance(item, osmium.osm.Node | osmium.osm.Way | osmium.osm.Relation)
        element: Element = {"type": _TYPES[item.type_str()], "id": item.id, "tags": dict(item.tags)}
        element |= {"version": item.version, "visible": item.visible}
        if isinstance(item, osmium.osm.Way):
            element["nodes"] = [node.ref for node in item.nodes]
            element["geometry"] = [_place(node.location) or None for node in item.nodes]
        elif isinstance(item, osmium.osm.Relation):
            members = ({"type": _TYPES[m.type], "ref": m.ref, "role": m.role} for m in item.members)
            element["members"] = list(members)
        else:
            element |= _place(item.location)
        take(element)


def _place(location: osmium.osm.Location) -> Element:
    return {"lon": location.lon, "lat": location.lat} if location.valid() else {}
