"""Describes links by what stands in their way. It knows no formula of propagation."""

import ctypes
from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np

from pyrope.arrays import Floats, Ints
from pyrope.compiled import load_library
from pyrope.motion import Vehicles

OBSTRUCTION_FIELDS = 9
FEATURES = OBSTRUCTION_FIELDS + 5


class Outline(Protocol):
    """An obstacle, as the operator's map has it."""

    @property
    def kind(self) -> str:
        """`building` or `foliage`."""

    @property
    def base_m(self) -> float:
        """Above the ground."""

    @property
    def top_m(self) -> float:
        """Above the ground."""

    @property
    def rings_m(self) -> list[list[list[float]]]:
        """The outline, then its holes."""


def walls_of(outlines: Iterable[Outline]) -> Floats:
    """A row for each: its two ends, its base and top, and 1 for a building's."""
    rows = [
        (*corner, *following, outline.base_m, outline.top_m, outline.kind == "building")
        for outline in outlines
        for ring in outline.rings_m
        for corner, following in zip(ring, [*ring[1:], ring[0]], strict=True)
    ]
    return np.array(rows, float).reshape(-1, 7)


def stations_of(vehicles: Vehicles, forward: Floats, sizes_m: Floats, masts_m: Floats) -> Floats:
    """The vehicles, then the masts. `forward` is a unit vector; a size is length, width, height."""
    moving = np.column_stack([vehicles.position_m, vehicles.antenna_height_m, forward, sizes_m])
    return np.vstack([moving, np.pad(masts_m, [(0, 0), (0, 5)])])


def find_obstructions(walls: Floats, stations: Floats, first: Ints, second: Ints) -> np.ndarray:
    """A row for each link, with the fields of `Obstruction` in native/sight.cc."""
    reals = [np.ascontiguousarray(rows, np.float64) for rows in (walls, stations)]
    ends = np.ascontiguousarray([first, second], np.int64)
    if ends.size and not 0 <= ends.min() <= ends.max() < len(stations):
        raise ValueError("a link's ends must be rows of the stations")
    found = np.empty((len(first), OBSTRUCTION_FIELDS), np.float32)
    arguments: tuple[Any, ...] = (
        reals[0],
        len(walls),
        reals[1],
        len(stations),
        *ends,
        len(first),
        found,
    )
    load_library("sight").FindObstructions(
        *(ctypes.c_int64(given) if isinstance(given, int) else given.ctypes for given in arguments)
    )
    return found


def describe_links(walls: Floats, stations: Floats, first: Ints, second: Ints) -> np.ndarray:
    """The network's inputs, each of about unit size. Only `second` may be a mast."""
    features = np.empty((len(first), FEATURES))
    found = find_obstructions(walls, stations, first, second).astype(float)
    features[:, :OBSTRUCTION_FIELDS] = found
    features[:, [2, 3, 4, 6]] = np.log1p(found[:, [2, 3, 4, 6]])
    features[:, [5, 7]] = np.arcsinh(8 * found[:, [5, 7]])
    x_m, y_m, height_m = stations[:, :3].T
    distance_m = np.hypot(x_m[first] - x_m[second], y_m[first] - y_m[second])
    heights_m = height_m[first], height_m[second]
    features[:, -5], features[:, -4] = np.log(distance_m + 1) - 4, distance_m / 150 - 1
    features[:, -3], features[:, -2] = (
        np.log(np.minimum(*heights_m)),
        np.log(np.maximum(*heights_m)),
    )
    features[:, -1] = stations[second, 5] == 0
    return features
