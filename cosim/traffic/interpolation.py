"""Vehicles between two of SUMO's steps."""

import numpy as np

_LONGEST_DRIVE_M = 500  # In one of SUMO's steps; further is a teleport


def interpolate(before: np.ndarray, after: np.ndarray, share: float) -> np.ndarray:
    """The vehicles of the earlier step, that share of the way to the later one."""
    states = before.copy()
    _, earlier, later = np.intersect1d(before["vehicle"], after["vehicle"], return_indices=True)
    changes = {
        name: after[name][later] - before[name][earlier] for name in ("x_m", "y_m", "speed_mps")
    }
    changes["heading_deg"] = (
        after["heading_deg"][later] - before["heading_deg"][earlier] + 180
    ) % 360 - 180
    driven = np.hypot(changes["x_m"], changes["y_m"]) < _LONGEST_DRIVE_M
    for name, change in changes.items():
        states[name][earlier] += share * change * driven
    states["heading_deg"] %= 360
    return states
