"""What we need from SUMO's own files: a configuration's inputs, and a net's frame and lanes."""

import os
import re
import xml.etree.ElementTree as ET
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from cosim.base.errors import InputError
from cosim.maps.frame import Frame
from cosim.maps.screening import UNREADABLE, open_plain, require_no_entities, screen_file

_OPTION_NAMES = {
    "net": ("net-file", "net", "n"),
    "routes": ("route-files", "routes", "r"),
    "additional": ("additional-files", "additional", "a"),
}
INPUT_OPTIONS = {name for names in _OPTION_NAMES.values() for name in names}


class SumoInputs(NamedTuple):
    """The files that a configuration names."""

    net: Path
    routes: list[Path]
    additional: list[Path]

    @property
    def all_files(self) -> list[Path]:
        """The net first."""
        return [self.net, *self.routes, *self.additional]


class NetOutline(NamedTuple):
    """Where a net lies."""

    frame: Frame | None
    """None for a net that is not placed on the earth."""
    bounds_m: list[float]
    junctions_m: list[list[float]]
    """Where three or more roads meet, if any do."""


def elements(file: Path) -> Iterator[ET.Element]:
    require_no_entities("map.sumo_config", file)
    try:
        with open_plain(file) as stream:
            for _, element in ET.iterparse(stream):
                yield element
    except (*UNREADABLE, ET.ParseError) as error:
        raise InputError(
            f"map.sumo_config: {file} cannot be read as XML ({error}). Check that sumo itself "
            "runs this configuration."
        ) from error


def listed_files(config: Path, listed: str) -> list[Path]:
    """SUMO writes a space in a name as %20, and fills in variables of the environment."""
    names = (os.path.expandvars(name.strip()) for name in listed.split(","))
    return [
        config.parent / (name if (config.parent / name).exists() else unquote(name))
        for name in names
        if name
    ]


def _included_by(file: Path) -> list[Path]:
    with open_plain(file) as stream, suppress(*UNREADABLE):
        # An include stands among definitions, near the top; a day's vehicles can be gigabytes.
        names = re.findall(rb"""<include\s+href\s*=\s*["']([^"']+)""", stream.read(1 << 22))
        return [path for name in names if (path := file.parent / os.fsdecode(name)).is_file()]
    return []


def read_inputs(config: Path) -> SumoInputs:
    screen_file("map.sumo_config", config, is_xml=True)
    options = {e.tag: e.get("value") or e.get("v") or "" for e in elements(config)}

    def files(kind: str) -> list[Path]:
        listed = ",".join(options.get(name, "") for name in _OPTION_NAMES[kind])
        return listed_files(config, listed)

    if len(files("net")) != 1:
        raise InputError(f"map.sumo_config: {config} names no net-file. Give a .sumocfg file.")
    inputs = SumoInputs(files("net")[0], files("routes"), files("additional"))
    for file in inputs.all_files:
        if not file.is_file():
            raise InputError(f"map.sumo_config: {config} names {file}, which does not exist.")
    for listed in (inputs.routes, inputs.additional):
        for file in listed:  # It grows by what each includes
            listed += [path for path in map(Path.resolve, _included_by(file)) if path not in listed]
    return inputs


def read_net_outline(net: Path) -> NetOutline:
    frame, points_m = None, {}
    neighbours: defaultdict[str, set[str]] = defaultdict(set)
    for element in elements(net):
        if element.tag == "location" and element.get("projParameter", "!")[:1] not in "!-.":
            x_m, y_m = numbers(element.attrib["netOffset"])[:2]
            frame = _frame_of(element, (x_m, y_m))
        elif element.tag == "junction" and element.get("type") != "internal":
            points_m[element.attrib["id"]] = [float(element.attrib[axis]) for axis in "xy"]
        elif (
            element.tag == "edge" and (start := element.get("from")) and (end := element.get("to"))
        ):
            neighbours[start].add(end)
            neighbours[end].add(start)
        element.clear()
    if not points_m:
        raise InputError(f"map: {net} holds no road. Give a map with roads for cars.")
    all_m = list(points_m.values())
    bounds_m = [*np.min(all_m, axis=0).tolist(), *np.max(all_m, axis=0).tolist()]
    junctions_m = [point for name, point in points_m.items() if len(neighbours[name]) > 2]
    return NetOutline(frame, bounds_m, junctions_m or all_m)


def _frame_of(location: ET.Element, offset_m: tuple[float, float]) -> Frame | None:
    projection = location.attrib["projParameter"]
    if projection == "UTM":  # Old nets leave the zone to be worked out
        zone = int((numbers(location.attrib["origBoundary"])[0] + 180) // 6) + 1
        projection = f"+proj=utm +zone={zone} +ellps=WGS84"
    return Frame(projection, offset_m) if projection.startswith("+") else None


def read_lanes(net: Path) -> list[list[list[float]]]:
    """The centre line of each lane outside the junctions."""
    lanes_m = []
    for element in elements(net):
        if element.tag == "lane" and not element.get("id", "").startswith(":"):
            lanes_m.append([numbers(point)[:2] for point in element.get("shape", "").split()])
        element.clear()
    return lanes_m


def mentions_openstreetmap(file: Path) -> bool:
    """SUMO's tools name their input at the top of what they write."""
    with open_plain(file) as stream:
        return bool(re.search(rb"(?i)openstreetmap|osm-files|\.osm\b", stream.read(8192)))


def numbers(text: str) -> list[float]:
    return [float(number) for number in text.split(",")]
