"""What the network process tells."""

from typing import Any, NamedTuple

import numpy as np
from msgspec import Struct

from cosim.base.arrays import struct_of
from cosim.base.stations import Route
from cosim.bridge.messages.control import Inbox, TableRow
from cosim.bridge.messages.traffic import Command

LINK_CLASSES = ("LOS", "NLOSv", "NLOSf", "NLOSb")

# source-recorder.h
SOURCE = struct_of(time_ns="i8", value="f8", source="u4", station="u4")

# frame-rows.h
FRAME = struct_of(
    time_ns="i8",
    frame="i8",
    packet_id="i8",
    rss_dbm="f4",
    sinr_db="f4",
    tx="u4",
    rx="u4",
    source="u4",
    destination="u4",
    size_bytes="u4",
    prbs="u2",
    mcs="u1",
    attempt="u1",
    kind="u1",
    link="u1",
    outcome="u1",
    hop="u1",
    hops="u1",
)
JOURNEY = struct_of(
    packet_id="i8",
    sent_ns="i8",
    ended_ns="i8",
    source="u4",
    destination="u4",
    size_bytes="u4",
    frames="u4",
    kind="u1",
    fate="u1",
    hops="u1",
    attempt="u1",
)

# reception-rows.h
BROADCAST_LINKS = ("v2v", "v2i", "i2v", "i2i")
RECEPTION = struct_of(
    distance_m="u4",
    expected="u4",
    received="u4",
    collision="u4",
    half_duplex="u4",
    unsent="u4",
    kind="u1",
    link="u1",
)
FRESHNESS = struct_of(up_to_ms="f8", age_s="f8", gaps="u4", kind="u1", link="u1")
LOAD = struct_of(cbr="f8", station="u4")


class RadioFacts(Struct):
    """What a reader of the packet tables must know."""

    names: dict[str, list[str]] = {}
    """By column: the names behind its numbers."""
    v2v_frame_ns: int | None = None
    idle: dict[str, str] = {}
    """By key: why a setting has no effect, where only ns-3 can tell."""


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


class LinkList(Struct):
    """Columns with a row for each link that has a signal."""

    tx: np.ndarray
    rx: np.ndarray
    mean_dbm: np.ndarray
    rss_dbm: np.ndarray
    link_class: np.ndarray
    distance_m: np.ndarray


class PacketRecords(Struct):
    """The rows of FRAME and JOURNEY, and the capture's bytes, since the last were taken."""

    frames: np.ndarray
    journeys: np.ndarray
    capture: np.ndarray


class BroadcastCounts(Struct):
    """The rows of RECEPTION, FRESHNESS and LOAD for one cycle."""

    reception: np.ndarray
    freshness: np.ndarray
    load: np.ndarray


class Cycle(Struct):
    """The true state at a switchover, and the records of the cycle up to it."""

    time_ns: int
    states: np.ndarray
    """Of the equipped vehicles."""
    paths: list[Route]
    scores: PathScores
    discoverers: list[int]
    """The vehicles that found their relay by themselves."""
    links: LinkList | None
    packets: PacketRecords
    sources: np.ndarray
    unequipped: np.ndarray
    """The states of the rest."""
    counts: BroadcastCounts | None


class TrueCheck(NamedTuple):
    """Whether a checked path would have passed with perfect messages."""

    switchover_ns: int
    path_id: int
    is_sound: bool
    ordered_ns: int
    due_ns: int
    """That of the round's first LCM."""
    deadline_ns: int


class Records(Struct):
    """The rows of `station.record`, since the last were taken."""

    declared: list[TableRow] = []
    """For the tables of plug-ins."""
    own: dict[str, dict[str, tuple[str, list[Any]]]] = {}
    """By table and column: the type's name as far as it is known, and the values."""


class Stretch(Struct):
    """What happened while ns-3 ran on."""

    cycles: list[Cycle]
    true_checks: list[TrueCheck]
    commands: list[Command]
    inbox: Inbox | None
    """If it stopped for the controller's turn."""
    records: Records | None = None


class NetworkEnding(Struct):
    """What is left to tell once the radios are silent."""

    packets: PacketRecords
    sources: np.ndarray
    cautions: list[str]
    files_read: dict[str, str]
    records: Records | None = None
