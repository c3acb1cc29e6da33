"""What a table's `from_switchover` is given."""

from dataclasses import dataclass

import numpy as np

from cosim.base.stations import Route
from cosim.bridge.messages.control import Topology
from cosim.bridge.messages.network import TrueCheck
from cosim.bridge.messages.orders import Decision
from cosim.results.station_names import StationNames


@dataclass(frozen=True)
class Switchover:
    """The truth at the end of a cycle, and what the controller had meant for it.

    Stations are numbers here. `names[station]` and `names.of_route(route)` give their names.
    """

    time_s: float
    vehicles: np.ndarray
    """A record array with `vehicle` and the other columns of `vehicles.parquet` but `time_s`."""
    paths: list[Route]
    """The one that each of those uses."""
    decisions: list[Decision]
    """The controller's last for each vehicle, in the order of their numbers."""
    checks: dict[int, TrueCheck]
    """By path id: `is_sound`, `ordered_ns`, `due_ns` and `deadline_ns`."""
    topology: Topology | None
    """From `cloud.explain_topology`."""
    names: StationNames
