"""Where vehicles are, where they will be, and how long they stay in range."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats
from pyrope.parameters import HISTORY_SAMPLES

# Drivers do not hold an acceleration for a whole second: older changes of speed count for less.
_WEIGHT_PER_SAMPLE_OF_AGE = 0.25


class Sample(NamedTuple):
    """One report of a vehicle."""

    time_s: float
    x_m: float
    y_m: float
    velocity_x_mps: float
    velocity_y_mps: float
    antenna_height_m: float


@dataclass(frozen=True)
class Vehicles:
    """The state of some vehicles at one instant, a row each."""

    position_m: Floats
    velocity_mps: Floats
    antenna_height_m: Floats

    def __len__(self) -> int:
        return len(self.position_m)

    def features(self) -> Floats:
        """The paper's explicit features: x, y, antenna height and speed."""
        speed_mps = np.linalg.norm(self.velocity_mps, axis=1)
        return np.column_stack([self.position_m, self.antenna_height_m, speed_mps])


MotionModel = Callable[[Sequence[Sequence[Sample]], float], Vehicles]
"""From histories, each of one sample or more and oldest first, to the vehicles at a later time."""


def _padded(histories: Sequence[Sequence[Sample]]) -> Floats:
    """Vehicle, sample, field. A short history repeats its oldest sample."""
    rows = [([past[0]] * HISTORY_SAMPLES + list(past))[-HISTORY_SAMPLES:] for past in histories]
    numbers = chain.from_iterable(chain.from_iterable(rows))  # np.array is slow on named tuples
    return np.fromiter(numbers, float).reshape(-1, HISTORY_SAMPLES, len(Sample._fields))


def regular_tracks(histories: Sequence[Sequence[Sample]], time_s: float) -> tuple[Floats, Floats]:
    """Position and velocity at each second up to this time, and the antennas' heights.

    Reports come at uneven times and some are lost, so each is carried over from the nearest.
    """
    samples = _padded(histories)
    times_s = time_s + np.arange(1 - HISTORY_SAMPLES, 1)
    nearest = np.abs(times_s[:, None] - samples[:, None, :, 0]).argmin(axis=2)
    chosen = np.take_along_axis(samples, nearest[:, :, None], axis=1)
    tracks = chosen[:, :, 1:5]
    tracks[:, :, :2] += tracks[:, :, 2:] * (times_s - chosen[:, :, 0])[:, :, None]
    return tracks, samples[:, -1, 5]


def predict_constant_velocity(histories: Sequence[Sequence[Sample]], time_s: float) -> Vehicles:
    return predict_kinematic([[history[-1]] for history in histories], time_s)


def predict_kinematic(histories: Sequence[Sequence[Sample]], time_s: float) -> Vehicles:
    """Straight on at the recent acceleration. A vehicle that brakes to a stop stays there."""
    samples = _padded(histories)
    latest, acceleration_mps2 = samples[:, -1], _recent_acceleration_mps2(samples)
    speed_mps = np.linalg.norm(latest[:, 3:5], axis=1)
    direction = latest[:, 3:5] / np.maximum(speed_mps, 1e-9)[:, None]

    moving_s = time_s - latest[:, 0]
    braking = acceleration_mps2 < 0
    moving_s[braking] = np.minimum(
        moving_s[braking], -speed_mps[braking] / acceleration_mps2[braking]
    )
    end_speed_mps = speed_mps + acceleration_mps2 * moving_s
    distance_m = (speed_mps + end_speed_mps) / 2 * moving_s
    return Vehicles(
        position_m=latest[:, 1:3] + direction * distance_m[:, None],
        velocity_mps=direction * end_speed_mps[:, None],
        antenna_height_m=latest[:, 5],
    )


def _recent_acceleration_mps2(samples: Floats) -> Floats:
    gaps_s = np.diff(samples[:, :, 0])
    changes = np.diff(np.hypot(samples[:, :, 3], samples[:, :, 4])) / np.maximum(gaps_s, 1e-9)
    weights = (gaps_s > 0) * _WEIGHT_PER_SAMPLE_OF_AGE ** np.arange(HISTORY_SAMPLES - 1)[::-1]
    mean: Floats = (changes * weights).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-9)
    return mean


def link_duration_s(
    offset_m: Floats, relative_velocity_mps: Floats, range_m: Floats | float
) -> Floats:
    """How long B stays within range of A, given B − A for position and velocity; 0 if it is not.

    This is the paper's equation 3, whose plus sign holds only for A − B.

    >>> link_duration_s(np.array([[100.0, 0.0]]), np.array([[10.0, 0.0]]), 300)
    array([20.])
    """
    parting = _dot(offset_m, relative_velocity_mps)
    speed_squared = _dot(relative_velocity_mps, relative_velocity_mps)
    slack = range_m**2 - _dot(offset_m, offset_m)
    with np.errstate(divide="ignore", invalid="ignore"):
        duration_s = (np.sqrt(parting**2 + speed_squared * slack) - parting) / speed_squared
    return np.where(slack < 0, 0.0, np.where(speed_squared == 0, np.inf, duration_s))


def _dot(first: Floats, second: Floats) -> Floats:
    """NumPy is slow to sum along an axis of two."""
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def connectivity(duration_s: Floats, cycle_s: float) -> Floats:
    """The share of a cycle that a link lasts (equation 5)."""
    return np.minimum(1.0, duration_s / cycle_s)
