"""Each vehicle's last reports, from which its motion is predicted."""

from collections import deque
from typing import NamedTuple

import numpy as np

from cosim.base.units import NS_PER_S
from pyrope.motion import Sample
from pyrope.parameters import HISTORY_SAMPLES


class Heard(NamedTuple):
    """In one cycle."""

    vehicles: list[int]
    forgotten: list[int]
    """The vehicles that have been silent for a whole history."""


def read_reports(
    reports: np.ndarray, histories: dict[int, deque[Sample]], since_ns: int, cycle_ns: int
) -> Heard:
    """Brings `histories` up to date. Only reports from `since_ns` on count as heard."""
    vehicles = set()
    for report in sorted(reports.tolist()):  # By time, their first field
        time_ns, x_m, y_m, height_m, velocity_x_mps, velocity_y_mps, vehicle, _ = report
        sample = Sample(time_ns / NS_PER_S, x_m, y_m, velocity_x_mps, velocity_y_mps, height_m)
        if (history := histories.get(vehicle)) is None:
            history = histories[vehicle] = deque(maxlen=HISTORY_SAMPLES)
        if not history or sample.time_s > history[-1].time_s:
            history.append(sample)
        if time_ns >= since_ns:
            vehicles.add(vehicle)

    oldest_s = (since_ns - HISTORY_SAMPLES * cycle_ns) / NS_PER_S
    forgotten = [vehicle for vehicle, past in histories.items() if past[-1].time_s < oldest_s]
    for vehicle in forgotten:
        del histories[vehicle]
    return Heard(sorted(vehicles), forgotten)
