"""Buildings and foliage from SUMO's polygons."""

import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import numpy as np
import shapely

from cosim.base.errors import InputError
from cosim.maps.lengths import read_height_m
from cosim.maps.obstacles import DEFAULT_HEIGHT_M, Kind, Obstacle, obstacles_of
from cosim.maps.sumo_files import NetOutline, elements, numbers

_FOLIAGE_TYPES = {"forest", "wood", "foliage", "tree", "trees"}
_NEAR_M = 2000


def read_polygons(files: list[Path], net: NetOutline) -> tuple[list[Obstacle], Counter[str]]:
    """Also counts, by its description, each thing that was skipped or guessed."""
    obstacles: list[Obstacle] = []
    remarks: Counter[str] = Counter()
    for file in files:
        for poly in (element for element in elements(file) if element.tag == "poly"):
            tags = {param.get("key", ""): param.get("value", "") for param in poly.iter("param")}
            kind = _kind_of(poly.get("type", ""), tags)
            if kind is None:
                remarks[f"polygons of type {poly.get('type', '')!r} ignored"] += 1
                continue
            try:
                shape = _shape_of(poly, net, remarks)
            except ValueError as error:
                raise InputError(
                    f"map.sumo_config: {file}: polygon {poly.get('id')!r}: {error}. Give a shape "
                    "of x,y pairs in the net's frame."
                ) from error
            top_m = read_height_m(tags)
            found = list(obstacles_of(kind, shape, 0.0, top_m or DEFAULT_HEIGHT_M[kind]))
            if not found:
                remarks["outlines skipped as having no area"] += 1
            elif not shapely.dwithin(shape.envelope, shapely.box(*net.bounds_m), _NEAR_M):
                remarks["outlines skipped as far from every road"] += 1
            else:
                obstacles += found
                guessed = f"buildings with no height, taken as {DEFAULT_HEIGHT_M[kind]:.0f} m"
                remarks[guessed] += kind == "building" and not top_m
    return obstacles, +remarks


def _kind_of(kind: str, tags: dict[str, str]) -> Kind | None:
    """polyconvert types a building with a shop in it as a shop, and only its params then tell."""
    words = set(kind.lower().split("."))
    if "building" in words or tags.get("building", "no") != "no":
        return "building"
    return "foliage" if words & _FOLIAGE_TYPES else None


def _shape_of(poly: ET.Element, net: NetOutline, remarks: Counter[str]) -> shapely.Polygon:
    corners = np.array([numbers(corner)[:2] for corner in poly.get("shape", "").split()])
    if len(corners) < 3:
        return shapely.Polygon()
    if corners.shape[1] != 2 or not np.isfinite(corners).all():
        raise ValueError("a corner is not two numbers")
    if poly.get("geo", "").lower() in ("1", "true", "yes", "on", "x"):
        if net.frame is None:
            raise ValueError("it is in degrees, and the net has no projection")
        corners = net.frame.to_metres(corners)
    elif net.frame and np.ptp(corners, axis=0).max() < 0.02 and (abs(corners) <= [180, 90]).all():
        # No building is 2 cm across, so these are degrees that do not say so.
        corners = net.frame.to_metres(corners)
        remarks["outlines taken to be in degrees"] += 1
    return shapely.Polygon(corners if np.isfinite(corners).all() else None)
