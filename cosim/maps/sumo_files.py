"""What we need from SUMO's own files: a configuration's inputs, a net's frame, and polygons."""

import gzip
import math
import re
import xml.etree.ElementTree as ET
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import shapely

from cosim.errors import InputError
from cosim.maps.frame import Frame
from cosim.maps.obstacles import DEFAULT_HEIGHT_M, Kind, Obstacle, obstacles_of

_OPTION_NAMES = {
    "net": ("net-file", "net", "n"),
    "routes": ("route-files", "routes", "r"),
    "additional": ("additional-files", "additional", "a"),
}
INPUT_OPTIONS = {name for names in _OPTION_NAMES.values() for name in names}
_FOLIAGE_TYPES = {"forest", "wood", "foliage", "tree"}


class SumoInputs(NamedTuple):
    net: Path
    routes: list[Path]
    additional: list[Path]

    @property
    def all_files(self) -> list[Path]:
        return [self.net, *self.routes, *self.additional]


class NetOutline(NamedTuple):
    frame: Frame | None
    """None for a net that is not placed on the earth."""
    bounds_m: list[float]
    junctions_m: list[list[float]]
    """Where three or more roads meet, if any do."""


def _open(file: Path) -> BinaryIO | gzip.GzipFile:
    with file.open("rb") as stream:
        compressed = stream.read(2) == b"\x1f\x8b"
    return gzip.open(file) if compressed else file.open("rb")


def _elements(file: Path) -> Iterator[ET.Element]:
    try:
        with _open(file) as stream:
            for _, element in ET.iterparse(stream):
                yield element
    except (OSError, EOFError, ET.ParseError) as error:
        raise InputError(
            f"map.sumo_config: {file} cannot be read as XML ({error}). Check that sumo itself "
            "runs this configuration."
        ) from error


def read_inputs(config: Path) -> SumoInputs:
    options = {e.tag: e.get("value") or e.get("v") or "" for e in _elements(config)}

    def files(kind: str) -> list[Path]:
        listed = ",".join(options.get(name, "") for name in _OPTION_NAMES[kind])
        return [config.parent / name.strip() for name in listed.split(",") if name.strip()]

    if len(files("net")) != 1:
        raise InputError(f"map.sumo_config: {config} names no net-file. Give a .sumocfg file.")
    inputs = SumoInputs(files("net")[0], files("routes"), files("additional"))
    for file in inputs.all_files:
        if not file.is_file():
            raise InputError(f"map.sumo_config: {config} names {file}, which does not exist.")
    return inputs


def read_net_outline(net: Path) -> NetOutline:
    frame, points_m = None, {}
    neighbours: defaultdict[str, set[str]] = defaultdict(set)
    for element in _elements(net):
        if element.tag == "location" and element.get("projParameter", "!").startswith("+"):
            x_m, y_m = _numbers(element.attrib["netOffset"])[:2]
            frame = Frame(element.attrib["projParameter"], (x_m, y_m))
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


def read_lanes(net: Path) -> list[list[list[float]]]:
    """The centre line of each lane outside the junctions."""
    lanes_m = []
    for element in _elements(net):
        if element.tag == "lane" and not element.get("id", "").startswith(":"):
            lanes_m.append([_numbers(point)[:2] for point in element.get("shape", "").split()])
        element.clear()
    return lanes_m


def mentions_openstreetmap(file: Path) -> bool:
    """SUMO's tools name their input at the top of what they write."""
    with _open(file) as stream:
        return bool(re.search(rb"(?i)openstreetmap|osm-files|\.osm\b", stream.read(8192)))


def read_polygons(files: list[Path], frame: Frame | None) -> tuple[list[Obstacle], Counter[str]]:
    """Polygons are told apart by their type, as polyconvert writes it. A `height` param counts."""
    obstacles: list[Obstacle] = []
    remarks: Counter[str] = Counter()
    for file in files:
        for poly in (element for element in _elements(file) if element.tag == "poly"):
            words = set(poly.get("type", "").lower().split("."))
            if not words & {"building", *_FOLIAGE_TYPES}:
                remarks[f"polygons of type {poly.get('type', '')!r} ignored"] += 1
                continue
            try:
                found = _obstacles_in(poly, "building" if "building" in words else "foliage", frame)
            except ValueError as error:
                raise InputError(
                    f"map.sumo_config: {file}: polygon {poly.get('id')!r}: {error}. Give a shape "
                    "of x,y pairs, and any height as a number of metres."
                ) from error
            obstacles += found
            remarks["outlines skipped as broken"] += not found
    return obstacles, +remarks


def _obstacles_in(poly: ET.Element, kind: Kind, frame: Frame | None) -> list[Obstacle]:
    corners = np.array([_numbers(corner)[:2] for corner in poly.get("shape", "").split()])
    if len(corners) < 3:
        return []
    if poly.get("geo", "").lower() in ("1", "true"):
        if frame is None:
            raise ValueError("it is in degrees, and the net has no projection")
        corners = frame.to_metres(corners)
    stated = poly.find("param[@key='height']")
    top_m = DEFAULT_HEIGHT_M[kind] if stated is None else float(stated.get("value", ""))
    if not 0 < top_m < math.inf:
        raise ValueError(f"its height is {top_m}")
    return list(obstacles_of(kind, shapely.Polygon(corners), 0.0, top_m))


def _numbers(text: str) -> list[float]:
    return [float(number) for number in text.split(",")]
