"""What this plug-in's parts in the three processes tell each other."""

import numpy as np
from msgspec import Struct, msgpack

from cosim.base.stations import Route


class Repair(Struct, frozen=True):
    """What a controller asks every vehicle to do by itself, before the run."""

    falls_back: bool = False
    relay_below_dbm: float | None = None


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


class PathScores(Struct):
    """Columns with a row for each vehicle: its path, and its direct link, on the true channel."""

    link_dbm: list[list[float]]
    strength_dbm: np.ndarray
    connectivity: np.ndarray
    hops: np.ndarray
    qualified: np.ndarray
    direct_station: np.ndarray
    direct_dbm: np.ndarray
    direct_class: np.ndarray
    fault: list[str | None]
    fault_link: list[Route]


class PathsInUse(Struct):
    """At a switchover, for each equipped vehicle."""

    routes: list[Route]
    scores: PathScores
    found_by: dict[int, str]
    """By vehicle, the word for `chosen_by` where no decision of the cloud's gave the path."""


# They are many and hold no array, so they go without the wire's frames.
pack_decision = msgpack.Encoder(enc_hook=lambda value: value.tolist()).encode
unpack_decision = msgpack.Decoder(Decision).decode
