"""What the controller process is told, and tells. To the core a message is a kind and bytes."""

from typing import Any, NamedTuple

from msgspec import Struct

Mail = dict[str, bytes]
"""By kind. Only the plug-in of a kind can read its bytes, which `wire.pack` makes."""


class Inbox(Struct):
    """What has reached the cloud since the controller's last turn."""

    mail: Mail
    newcomers: dict[int, dict[str, Any]]
    """What the operator has on file about each vehicle that is heard for the first time."""


class TrafficOrder(Struct):
    """Mail: a new route if there are edges, and otherwise a speed; a negative one ends the last."""

    vehicle: int
    speed_mps: float = -1.0
    edges: list[str] = []


class Letter(NamedTuple):
    """Mail: a datagram between the cloud and a vehicle, of a kind with `fields`."""

    port: int
    vehicle: int
    payload: bytes
    time_ns: int


class TableRow(NamedTuple):
    """From `cloud.record`."""

    table: str
    time_ns: int
    values: dict[str, Any]


class Notes(Struct):
    """What a controller has said for the record alone."""

    for_switchovers: list[tuple[int, str, bytes]] = []
    """Each with its switchover's time and its kind."""
    rows: list[TableRow] = []


class Turn(Struct):
    """What a controller did when it was started or woken, and when it wants to be woken next."""

    mail: Mail
    notes: Notes
    wake_ns: int | None


class ControllerEnding(Struct):
    """What is left to tell after `stop`."""

    notes: Notes
    cautions: list[str]
    files_read: dict[str, str]
