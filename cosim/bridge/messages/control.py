"""What the controller process is told, and tells."""

from typing import Any, NamedTuple

import numpy as np
from msgspec import Raw, Struct, field, msgpack

from cosim.base.arrays import struct_of
from cosim.bridge.messages.orders import Decision, OnBoard, Orders

# control-plane.h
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
_ENCODER = msgpack.Encoder(enc_hook=lambda value: value.tolist())
_DECISION_DECODER = msgpack.Decoder(Decision)


def pack_decision(decision: Decision) -> Raw:
    return Raw(_ENCODER.encode(decision))


def unpack_decision(packed: Raw) -> Decision:
    """Or a `msgspec.ValidationError`."""
    return _DECISION_DECODER.decode(packed)


class Inbox(Struct):
    """What has reached the cloud since the controller's last turn."""

    reports: np.ndarray
    link_reports: np.ndarray
    measurements: np.ndarray = field(default_factory=lambda: np.empty(0, MEASUREMENT))
    uplink_busy_ns: list[int] = []
    """With surveys, for each cell: for how long all that it has granted would fill its uplink."""


class Topology(Struct):
    """The links from which a controller planned one switchover."""

    switchover_ns: int
    ends: np.ndarray
    """Two rows of stations, and a column for each link."""
    predicted_dbm: np.ndarray
    connectivity: np.ndarray


class TableRow(NamedTuple):
    """From `cloud.record`."""

    table: str
    time_ns: int
    values: dict[str, Any]


class Notes(Struct):
    """What a controller has said for the record alone."""

    decisions: list[Raw] = []
    """Each a `Decision`. Only the writer opens them, and the clock need not wait for that."""
    topologies: list[Topology] = []
    rows: list[TableRow] = []


class ControllerStart(Struct):
    """What a controller has asked for in `start`."""

    on_board: OnBoard
    wake_ns: int | None


class Turn(Struct):
    """What a controller did when it was woken, and when it wants to be woken next."""

    orders: Orders
    notes: Notes
    wake_ns: int | None
    preview_ns: int | None = None
    """When, before then, it would like a look at what has reached the cloud."""


class ControllerEnding(Struct):
    """What is left to tell after `stop`."""

    notes: Notes
    cautions: list[str]
    files_read: dict[str, str]
