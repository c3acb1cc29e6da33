"""What this plug-in's parts in the three processes tell each other."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from msgspec import Struct, field

from cosim.base.arrays import struct_of
from cosim.base.stations import CLOUD, Route

# rope-rows.h
REPORT = struct_of(
    time_ns="i8",
    x_m="f8",
    y_m="f8",
    antenna_height_m="f8",
    velocity_x_mps="f8",
    velocity_y_mps="f8",
    vehicle="i8",
    base_station="i8",
)
LINK_REPORT = struct_of(
    deadline_ns="i8", strength_dbm="f8", connectivity="f8", sender="u4", receiver="u4"
)
MEASUREMENT = struct_of(
    time_ns="i8",
    strength_dbm="f8",
    vehicle="i8",
    neighbour="i8",
    base_station="i8",
    samples="i4",
    is_serving="i4",
)


class OnBoard(Struct, frozen=True):
    """What a controller asks of every vehicle, before the run."""

    wants_reports: bool = True
    survey_lead_ns: int | None = None
    """How long before each switchover the last survey leaves; None for no surveys."""
    survey_lcms: int = 0


class CheckRound(Struct):
    """Routes whose links are to be checked by one deadline."""

    routes: dict[int, Route]
    """By path id."""
    deadline_ns: int
    switchover_ns: int
    due_ns: int | None = None
    """When the LCMs are due; with None, as soon as their orders arrive."""
    stagger_ns: int = 0
    """How much earlier the first of them goes."""

    @property
    def senders(self) -> list[int]:
        """The vehicles that must send a link check message (LCM)."""
        return sorted(set(chain.from_iterable(self.routes.values())) - {CLOUD})


class Activation(Struct):
    """A route for the data of its first vehicle, from a switchover on."""

    route: Route
    switchover_ns: int
    backup: Route = []
    keep_one_in: int = 1
    cycles: int = 2


class LcmOrder(Struct):
    """Each vehicle is to broadcast `count` LCMs before each of its next surveys."""

    vehicles: list[int]
    count: int
    cycles: int


class Orders(Struct):
    """All that a controller sends in one turn."""

    checks: list[CheckRound] = []
    activations: list[Activation] = []
    lcms: list[LcmOrder] = []


class Reports(Struct):
    """What has reached the cloud since the controller's last turn."""

    reports: np.ndarray
    link_reports: np.ndarray
    measurements: np.ndarray = field(default_factory=lambda: np.empty(0, MEASUREMENT))
    uplink_busy_ns: list[int] = []
    """With surveys, for each cell: for how long all that it has granted would fill its uplink."""


class Topology(Struct):
    """The links from which a controller planned one switchover."""

    ends: np.ndarray
    """Two rows of stations, and a column for each link."""
    predicted_dbm: np.ndarray
    connectivity: np.ndarray


class TrueCheck(NamedTuple):
    """Whether a checked path would have passed with perfect messages."""

    switchover_ns: int
    path_id: int
    is_sound: bool
    ordered_ns: int
    due_ns: int
    """That of the round's first LCM."""
    deadline_ns: int
    true_dbm: list[float]
    link_faults: list[str]
