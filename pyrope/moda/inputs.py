"""What the predictor sees of each vehicle and its neighbours, in the vehicle's own frame."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pyrope.arrays import Floats, Ints

NEIGHBOURS = 8
EGO_FEATURES = 21
NEIGHBOUR_FEATURES = 8

_MOVING_MPS = 0.05
_TYPICAL_MPS = 10.0


class Inputs(NamedTuple):
    """A row for each vehicle. `ego` describes its own past."""

    position_m: Floats
    direction: Floats
    """A unit vector: the way the vehicle last moved."""
    ego: Floats
    neighbours: Floats
    """Vehicle, neighbour, feature. The first neighbour is the vehicle itself."""


def into_frame(vectors: Floats, direction: Floats) -> Floats:
    """Forward and left. `vectors` has a vehicle on its first axis, and x and y on its last."""
    cos, sin = (part.reshape(-1, *[1] * (vectors.ndim - 2)) for part in direction.T)
    x, y = vectors[..., 0], vectors[..., 1]
    return np.stack([cos * x + sin * y, cos * y - sin * x], axis=-1)


def out_of_frame(vectors: Floats, direction: Floats) -> Floats:
    return into_frame(vectors, direction * [1, -1])


def nearest_neighbours(position_m: Floats, count: int) -> Ints:
    """For each position the rows of the nearest, its own first. That fills up a short list."""
    rows: Ints = KDTree(position_m).query(position_m, count)[1]
    return np.where(rows < len(rows), rows, np.arange(len(rows))[:, None])


def describe(tracks: Floats, antenna_height_m: Floats) -> Inputs:
    """`tracks` is vehicle, sample (oldest first), and x, y and their velocities."""
    count = len(tracks)
    positions_m, velocities_mps = tracks[:, :, :2], tracks[:, :, 2:]
    speeds_mps = np.linalg.norm(velocities_mps, axis=2)
    direction = np.tile([1.0, 0.0], (count, 1))
    for sample in range(tracks.shape[1]):
        moving = speeds_mps[:, sample] > _MOVING_MPS
        direction[moving] = velocities_mps[moving, sample] / speeds_mps[moving, sample, None]

    here_m = positions_m[:, -1]
    past_m = into_frame(positions_m[:, :-1] - here_m[:, None], direction) * [0.1, 1]
    past_mps = into_frame(velocities_mps, direction) * [0.2, 1]
    changes_mps = np.diff(speeds_mps, axis=1)
    has_moved = (speeds_mps > _MOVING_MPS).any(axis=1)
    ego = [past_m.reshape(count, -1), past_mps.reshape(count, -1), changes_mps / 2]
    ego += [direction * has_moved[:, None], has_moved, antenna_height_m - 2]

    near = nearest_neighbours(here_m, NEIGHBOURS + 1)
    offset_m = into_frame(here_m[near] - here_m[:, None], direction)
    neighbours = [
        np.tanh(offset_m / [30, 10]),
        np.exp(-np.abs(offset_m) / [10, 2]),
        into_frame(velocities_mps[near, -1], direction) / _TYPICAL_MPS,
        changes_mps[near, -1:] / 2,
        antenna_height_m[near, None] - 2,
    ]
    return Inputs(here_m, direction, np.column_stack(ego), np.concatenate(neighbours, axis=2))
