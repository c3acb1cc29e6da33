"""What a controller sends out: orders for the network, and its reasons for the record."""

from msgspec import Struct

from cosim.stations import Route


class CheckRound(Struct):
    routes: dict[int, Route]
    """By path id."""
    deadline_ns: int
    switchover_ns: int


class Activation(Struct):
    route: Route
    switchover_ns: int


class Orders(Struct):
    checks: list[CheckRound] = []
    activations: list[Activation] = []


class Candidate(Struct):
    route: Route
    predicted_dbm: float
    verdict: str
    path_id: int | None
    measured_dbm: list[float | None]
    """For each link, if the path was checked; None where no report came."""


class Decision(Struct):
    """What the controller meant one vehicle to use from a switchover on, and why."""

    route: Route
    switchover_ns: int
    chosen_by: str
    warned: bool
    predicted_dbm: float
    predicted_sigma_db: float
    candidates: list[Candidate]
