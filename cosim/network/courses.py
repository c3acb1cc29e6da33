"""From SUMO's states to the straight courses that ns-3's vehicles drive during one step."""

import numpy as np

from cosim.base.arrays import Floats
from cosim.base.units import NS_PER_S
from cosim.bridge.messages.traffic import VEHICLE_STATE
from cosim.network import rows

_LANE_CHANGE_M = 10  # A step that is this much longer than the speed explains is a teleport
_UNCHANGED = [name for name in VEHICLE_STATE.names or () if name != "heading_deg"]


def list_starts(states: np.ndarray) -> np.ndarray:
    """Courses that do not yet say where they lead."""
    courses = np.zeros(len(states), rows.COURSE)
    for name in _UNCHANGED:
        courses[name] = states[name]
    courses["heading_rad"] = np.radians(90 - states["heading_deg"])
    return courses


def plan_courses(states: np.ndarray, following: np.ndarray, step_ns: int) -> np.ndarray:
    """Both are sorted by vehicle. One that is about to leave or to teleport drives straight on."""
    courses = list_starts(states)
    next_m = take_columns(states, "x_m", "y_m") + find_velocities_mps(courses) * step_ns / NS_PER_S
    if len(following):
        later = following["vehicle"].searchsorted(states["vehicle"]).clip(max=len(following) - 1)
        known_m = take_columns(following, "x_m", "y_m")[later]
        driven = following["vehicle"][later] == states["vehicle"]
        driven &= np.hypot(*(known_m - next_m).T) < _LANE_CHANGE_M
        next_m = np.where(driven[:, None], known_m, next_m)
    courses["next_x_m"], courses["next_y_m"] = next_m.T
    return courses


def take_columns(table: np.ndarray, *names: str) -> Floats:
    return np.array([table[name] for name in names]).T


def find_velocities_mps(courses: np.ndarray) -> Floats:
    direction = np.column_stack([np.cos(courses["heading_rad"]), np.sin(courses["heading_rad"])])
    velocities_mps: Floats = direction * courses["speed_mps"][:, None]
    return velocities_mps
