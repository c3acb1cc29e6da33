"""What crosses between a controller and the rest: orders, and its reasons for the record."""

from itertools import chain

from msgspec import Struct

from cosim.base.stations import CLOUD, Route


class Registration(Struct, frozen=True):
    """What the operator has on file about a vehicle."""

    name: str
    """SUMO's id."""
    length_m: float
    width_m: float
    height_m: float
    uplink_bps: float
    """The service's payload; 0 at link level, where there is none."""
    downlink_bps: float
    uplink_hz: float = 0.0
    """Of the service's packets, without those of a stream."""


class OnBoard(Struct, frozen=True):
    """What a controller asks of every vehicle, before the run."""

    wants_reports: bool = True
    falls_back: bool = False
    relay_below_dbm: float | None = None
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


class TrafficOrder(Struct):
    """A new route if there are edges, and otherwise a speed; a negative one ends the last."""

    vehicle: int
    speed_mps: float = -1.0
    edges: list[str] = []


class Orders(Struct):
    """All that a controller sends in one turn."""

    checks: list[CheckRound] = []
    activations: list[Activation] = []
    traffic: list[TrafficOrder] = []


class Candidate(Struct):
    """A path that was considered for a vehicle: a row of candidates.parquet."""

    route: Route
    predicted_dbm: float | None = None
    verdict: str = "unchecked"
    path_id: int | None = None
    measured_dbm: list[float | None] = []
    """For each link, if the path was checked; None where no report came."""


class Decision(Struct):
    """What the controller meant one vehicle to use from a switchover on, and why."""

    route: Route
    switchover_ns: int
    chosen_by: str
    warned: bool = False
    predicted_dbm: float | None = None
    predicted_sigma_db: float | None = None
    candidates: list[Candidate] = []
    backup: Route = []
