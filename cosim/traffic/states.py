"""What the traffic process tells of each vehicle."""

import numpy as np

VEHICLE_STATE = np.dtype(
    [
        ("vehicle", "<i8"),  # Counts up from 1; a vehicle that returns gets a new number
        ("key", "<u8"),  # A hash of SUMO's id
        ("x_m", "<f8"),  # Of the antenna
        ("y_m", "<f8"),
        ("speed_mps", "<f8"),
        ("heading_deg", "<f8"),  # Clockwise from north, as in SUMO
        ("length_m", "<f8"),
        ("width_m", "<f8"),
        ("height_m", "<f8"),
        ("antenna_height_m", "<f8"),
    ]
)

_LONGEST_DRIVE_M = 500  # In one of SUMO's steps; further is a teleport


def interpolate(before: np.ndarray, after: np.ndarray, share: float) -> np.ndarray:
    """The vehicles of the earlier step, that share of the way to the later one."""
    states = before.copy()
    _, own, later = np.intersect1d(before["vehicle"], after["vehicle"], return_indices=True)
    changes = {name: after[name][later] - before[name][own] for name in ("x_m", "y_m", "speed_mps")}
    changes["heading_deg"] = (
        after["heading_deg"][later] - before["heading_deg"][own] + 180
    ) % 360 - 180
    driven = np.hypot(changes["x_m"], changes["y_m"]) < _LONGEST_DRIVE_M
    for name, change in changes.items():
        states[name][own] += share * change * driven
    states["heading_deg"] %= 360
    return states
