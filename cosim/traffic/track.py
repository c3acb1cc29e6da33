"""The middle of a long vehicle, which on a curve is not straight behind its front."""

import math
from typing import Any

import numpy as np

LONG_M = 20  # An articulated bus has 18.75 m


def find_middle(sumo: Any, name: str, length_m: float) -> tuple[float, float, float] | None:
    """Its x, y and heading on the track; None while it is off its lane, or off the map's edge."""
    if not (lane := sumo.vehicle.getLaneID(name)):
        return None
    line_m = np.array(sumo.lane.getShape(lane))
    driven = sumo.vehicle.getLanePosition(name) / sumo.lane.getLength(lane)
    ahead_m = (1 - driven) * _distances_m(line_m)[-1] + length_m / 2
    # In a junction the route's index is still that of the edge before it.
    passed = list(
        sumo.vehicle.getRoute(name)[: sumo.vehicle.getRouteIndex(name) + (lane[0] == ":")]
    )
    while (along_m := _distances_m(line_m))[-1] < ahead_m:
        if not passed:
            return None
        edge = passed.pop()
        lanes = (sumo.lane.getShape(f"{edge}_{n}") for n in range(sumo.edge.getLaneNumber(edge)))
        start_m = line_m[0]
        line_m = np.vstack([min(lanes, key=lambda shape: math.dist(shape[-1], start_m)), line_m])
    at_m = along_m[-1] - ahead_m + np.array([-0.5, 0, 0.5])
    x_m, y_m = (np.interp(at_m, along_m, axis) for axis in line_m.T)
    return x_m[1], y_m[1], math.degrees(math.atan2(x_m[2] - x_m[0], y_m[2] - y_m[0])) % 360


def _distances_m(line_m: np.ndarray) -> np.ndarray:
    return np.append(0, np.linalg.norm(np.diff(line_m, axis=0), axis=1).cumsum())
