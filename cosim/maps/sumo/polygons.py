"""Buildings and foliage from SUMO's polygons."""

from collections import Counter

import numpy as np
import shapely

from cosim.bridge.processes import WorkerProcess
from cosim.maps.lengths import read_height_m, read_length_m
from cosim.maps.obstacles import DEFAULT_HEIGHT_M, Kind, Obstacle, obstacles_of
from cosim.maps.sumo.reader import NetOutline, Polygon, SumoReader
from cosim.maps.sumo.simulation import Simulation

_FOLIAGE_TYPES = {"forest", "wood", "foliage", "tree", "trees"}
_OPEN_TYPES = {"barrier", "landuse", "leisure", "natural", "water"}
_LEAST_BUILDING_M = 2.5
_NEAR_M = 2000


def read_polygons(
    sumo: WorkerProcess[SumoReader], net: NetOutline, simulation: Simulation
) -> tuple[list[Obstacle], Counter[str]]:
    """Also counts, by its description, each thing that was skipped or guessed."""
    obstacles: list[Obstacle] = []
    remarks: Counter[str] = Counter()
    heights = dict(item for file in simulation.files.values() for item in file.scan.heights.items())
    for polygon in sumo.call(SumoReader.read_polygons):
        stated_m = read_length_m(heights.get(polygon.name, "")) or read_height_m(polygon.params)
        if (kind := _kind_of(polygon, stated_m)) is None:
            remarks[f"polygons of type {polygon.type!r} ignored"] += 1
            continue
        corners = np.array(polygon.corners_m).reshape(-1, 2)
        if net.is_on_earth and _are_degrees(corners):
            corners = np.array(sumo.call(SumoReader.to_metres, polygon.corners_m))
            remarks["outlines taken to be in degrees"] += 1
        is_ring = len(np.unique(corners, axis=0)) > 2 and (abs(corners) < 1e9).all()
        shape = shapely.Polygon(corners if is_ring else None)
        top_m = stated_m or DEFAULT_HEIGHT_M[kind]
        base_m = read_height_m(polygon.params, "min_height", "min_level")
        if not (found := list(obstacles_of(kind, shape, base_m * (base_m < top_m), top_m))):
            remarks["outlines skipped as having no area"] += 1
        elif not shapely.dwithin(shape.envelope, shapely.box(*net.bounds_m), _NEAR_M):
            remarks["outlines skipped as far from every road"] += 1
        else:
            obstacles += found
            guessed = f"buildings with no height, taken as {DEFAULT_HEIGHT_M[kind]:.0f} m"
            remarks[guessed] += kind == "building" and not stated_m
    return obstacles, +remarks


def _kind_of(polygon: Polygon, height_m: float) -> Kind | None:
    """polyconvert types a building with a shop in it as a shop. Its params or its height tell."""
    words = set(polygon.type.lower().replace(":", ".").split("."))
    if "building" in words or polygon.params.get("building", "no") != "no":
        return "building"
    if words & _FOLIAGE_TYPES:
        return "foliage"
    is_solid = polygon.is_filled and height_m >= _LEAST_BUILDING_M
    return "building" if is_solid and not words & _OPEN_TYPES else None


def _are_degrees(corners: np.ndarray) -> bool:
    """No building is 2 cm across, so such corners are degrees that do not say so."""
    is_tiny = len(corners) > 2 and np.ptp(corners, axis=0).max() < 0.02
    return bool(is_tiny and (abs(corners) <= [180, 90]).all())
