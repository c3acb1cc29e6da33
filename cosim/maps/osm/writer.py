"""Writes OpenStreetMap XML."""

import xml.etree.ElementTree as ET
from collections.abc import Iterable, Mapping
from pathlib import Path

Tags = Mapping[str, str]


class OsmWriter:
    """Numbers what it is given from 1, so that the same map always gives the same file."""

    def __init__(self) -> None:
        self._elements: dict[str, list[ET.Element]] = {"node": [], "way": [], "relation": []}

    def add_node(self, lon_deg: float, lat_deg: float, tags: Tags) -> int:
        """Returns its number."""
        return self._add("node", [], tags, lon=f"{lon_deg:.7f}", lat=f"{lat_deg:.7f}")

    def add_way(self, nodes: Iterable[int], tags: Tags) -> int:
        """Returns its number."""
        return self._add("way", [ET.Element("nd", ref=str(node)) for node in nodes], tags)

    def add_relation(self, members: Iterable[tuple[str, int, str]], tags: Tags) -> int:
        """A member is its type, its number and its role."""
        children = [ET.Element("member", type=t, ref=str(n), role=role) for t, n, role in members]
        return self._add("relation", children, tags)

    def _add(self, kind: str, children: list[ET.Element], tags: Tags, **attributes: str) -> int:
        number = len(self._elements[kind]) + 1
        element = ET.Element(kind, {"id": str(number), "version": "1", **attributes})
        element.extend(children)
        element.extend([ET.Element("tag", k=key, v=value) for key, value in tags.items()])
        self._elements[kind].append(element)
        return number

    def write(self, file: Path) -> None:
        """Nodes, then ways, then relations, as osmium needs."""
        root = ET.Element("osm", version="0.6", generator="rope-cosim")
        for elements in self._elements.values():
            root.extend(elements)
        ET.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
