"""What the traffic process is told, and tells."""

from typing import NamedTuple

import numpy as np
from msgspec import Struct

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


class Timing(NamedTuple):
    """When the traffic begins, and how far apart its snapshots are."""

    begin_ns: int
    step_ns: int


class Command(NamedTuple):
    """For a vehicle's driver: a new route if there are edges, and otherwise a speed."""

    time_ns: int
    vehicle: int
    speed_mps: float
    """A negative one gives the speed back to the driver."""
    edges: str


class AppliedCommand(NamedTuple):
    """What SUMO made of a command."""

    command: Command
    applied_ns: int
    outcome: str


class Snapshot(Struct):
    """The traffic at one instant."""

    states: np.ndarray
    """Of VEHICLE_STATE, sorted by vehicle."""
    entered: dict[int, str]
    """SUMO's id of each new vehicle."""
    applied: list[AppliedCommand]
