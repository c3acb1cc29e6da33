"""Recorded traffic, cut into what a predictor would have seen and what followed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats
from pyrope.motion import MotionModel, Sample
from pyrope.parameters import HISTORY_SAMPLES

WINDOW_S = range(1 - HISTORY_SAMPLES, 3)
"""The seconds around a moment that it needs."""

_TURN_DEG = 10.0
_MOVING_MPS = 0.5
_GONE = Sample(*[np.nan] * 6)


class Moment(NamedTuple):
    """The vehicles that are there at one second."""

    time_s: int
    histories: list[list[Sample]]
    futures: Floats
    """Vehicle, 1 or 2 s later, and x, y and their velocities. NaN once the vehicle has left."""


def cut_moments(
    trace: Mapping[int, Mapping[int, Sample]], times_s: Sequence[int]
) -> Iterator[Moment]:
    """`trace` has, by whole second, each vehicle's sample."""
    for time_s in times_s:
        if present := trace.get(time_s):
            *past, first, second = (trace.get(time_s + offset, {}) for offset in WINDOW_S)
            histories = [[then[v] for then in past if v in then] for v in present]
            futures = [[then.get(v, _GONE)[1:5] for then in (first, second)] for v in present]
            yield Moment(time_s, histories, np.array(futures))


def score_motion(model: MotionModel, moments: Sequence[Moment]) -> dict[str, float | None]:
    """The mean distance from the true position after 1 s. In a turn the course changes by 10°."""
    errors_m, turns = [], []
    for time_s, histories, futures in moments:
        predicted = model(histories, time_s + 1)
        errors_m.append(np.linalg.norm(predicted.position_m - futures[:, 0, :2], axis=1))
        before = np.array([history[-1][3:5] for history in histories]) @ [1, 1j]
        after = futures[:, 0, 2:] @ [1, 1j]
        moving = np.minimum(abs(before), abs(after)) > _MOVING_MPS
        turns.append(moving & (abs(np.angle(after * before.conj(), deg=True)) > _TURN_DEG))
    error_m, turning = np.concatenate(errors_m), np.concatenate(turns)
    error_m, turning = error_m[~np.isnan(error_m)], turning[~np.isnan(error_m)]
    return {
        "rows": len(error_m),
        "error_m": float(error_m.mean()) if len(error_m) else None,
        "turn_rows": int(turning.sum()),
        "turn_error_m": float(error_m[turning].mean()) if turning.any() else None,
    }
