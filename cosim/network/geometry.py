"""Puts a map's obstacles, and the base stations' antennas, into ns-3."""

from pathlib import Path
from typing import Any

import numpy as np

from cosim.maps.obstacles import read_obstacles
from cosim.network.native import ns
from cosim.scenario.antenna import Antenna


def make_geometry(obstacles: Path | None) -> Any:
    geometry = ns.CreateObject[ns.CityGeometry]()
    add = {"building": geometry.AddBuilding, "foliage": geometry.AddFoliage}
    for obstacle in read_obstacles(obstacles) if obstacles else ():
        corners_m = np.concatenate(obstacle.rings_m, dtype=float).ravel()
        sizes = np.array([len(ring) for ring in obstacle.rings_m], np.uint32)
        add[obstacle.kind](
            ns.GeometryHelper.MakePrism(
                corners_m, sizes, len(sizes), obstacle.base_m, obstacle.top_m
            )
        )
    return geometry


def set_antenna(geometry: Any, mobility: Any, antenna: Antenna) -> None:
    geometry.SetAntennaPattern(mobility, ns.geometry.AntennaPattern(*map(float, antenna)))
