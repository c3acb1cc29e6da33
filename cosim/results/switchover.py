"""What a table's `from_switchover` is given."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from cosim.bridge.messages.control import Mail
from cosim.results.station_names import StationNames


@dataclass(frozen=True)
class Switchover:
    """The truth at the end of a cycle, and what the controller had meant for it.

    Stations are numbers here. `names[station]` and `names.of_route(route)` give their names.
    """

    time_s: float
    vehicles: np.ndarray
    """A record array with `vehicle` and the other columns of `vehicles.parquet` but `time_s`."""
    names: StationNames
    kind_names: list[str]
    """By the code of a kind of message."""
    observed: Mail
    """From each protocol's `observe`."""
    notes: dict[str, list[bytes]]
    """By kind, what the controller's plug-ins noted for this switchover."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """What plug-ins add."""
