"""`external`: the contract over ZeroMQ, for another process. See docs/reference/protocol.md."""

import time
from typing import Any, Literal, NoReturn

import msgspec
import numpy as np
import zmq
from msgspec import Struct
from zmq.utils.monitor import recv_monitor_message

from cosim.base.errors import InputError, RunError
from cosim.base.limits import MOST_EXTERNAL_BYTES
from cosim.base.stations import CLOUD
from cosim.plugins.rope.cloud import RopeCloud

VERSION = 1

_POLL_MS = 100
_LINGER_MS = 500
_LONGEST_WAIT_S = 540  # Within the bridge's patience with a process that is starting


class _Action(Struct, tag_field="do", forbid_unknown_fields=True):
    pass


class _Path(Struct, forbid_unknown_fields=True):
    path_id: int
    route: list[int]


class _Check(_Action, tag="check"):
    paths: list[_Path]
    deadline_ns: int
    switchover_ns: int


class _ScheduleCheck(_Action, tag="schedule_check"):
    paths: list[_Path]
    due_ns: int
    deadline_ns: int
    switchover_ns: int
    stagger_ns: int = 0


class _Activate(_Action, tag="activate"):
    route: list[int]
    switchover_ns: int


class _SetSpeed(_Action, tag="set_speed"):
    vehicle: int
    speed_mps: float | None


class _Reroute(_Action, tag="reroute"):
    vehicle: int
    edges: list[str]


class _WakeAt(_Action, tag="wake_at"):
    time_ns: int


class _Request(Struct, forbid_unknown_fields=True):
    version: int
    type: Literal["hello", "turn"]
    actions: list[_Check | _ScheduleCheck | _Activate | _SetSpeed | _Reroute | _WakeAt] = []


class ExternalController:
    """Passes each turn to the program that attaches, and does what it answers."""

    def __init__(self, port: int = 5555, wait_s: float = 120, falls_back: bool = False) -> None:
        if type(port) is not int or not 1024 <= port <= 65535:
            raise InputError("controller.options.port: give a whole number from 1024 to 65535.")
        if type(wait_s) not in (int, float) or not 0 < wait_s <= _LONGEST_WAIT_S:
            raise InputError(f"controller.options.wait_s: give up to {_LONGEST_WAIT_S} seconds.")
        self.falls_back = falls_back
        self._address, self._wait_s = f"tcp://127.0.0.1:{port}", wait_s
        self._envelope: list[bytes] = []
        self._codec: Any = msgspec.msgpack
        self._connections = self._introduced = 0
        self._wakes_ns: set[int] = set()

    def start(self, cloud: RopeCloud) -> None:
        """Waits for that program."""
        self._cloud, known = cloud, cloud.known
        self._socket = zmq.Context().socket(zmq.ROUTER)
        self._socket.maxmsgsize = MOST_EXTERNAL_BYTES
        self._events = self._socket.get_monitor_socket(zmq.EVENT_ACCEPTED | zmq.EVENT_DISCONNECTED)
        try:
            self._socket.bind(self._address)
        except zmq.ZMQError as error:
            raise InputError(f"controller.options.port: {error}. Give another.") from error
        self._receive("hello")
        self._send(
            "start",
            now_ns=cloud.now_ns,
            cycle_ns=cloud.cycle_ns,
            cloud=CLOUD,
            base_stations_m=known.base_stations_m.tolist(),
            density_level=known.density_level,
            compute_ns=known.compute_ns,
            parameters=known.parameters,
            net_file=str(known.net_file),
        )
        self._obey()

    def stop(self) -> None:
        """Tells it that the run is over."""
        if self._envelope:
            self._send("end")
            self._close()

    def _wake(self) -> None:
        cloud = self._cloud
        self._wakes_ns.remove(cloud.now_ns)
        newcomers = list(cloud.vehicles.items())[self._introduced :]
        self._introduced += len(newcomers)
        self._send(
            "wake",
            now_ns=cloud.now_ns,
            vehicles=[{"vehicle": n, **vars(filed)} for n, filed in newcomers],
            reports=_as_objects(cloud.take_reports()),
            link_reports=_as_objects(cloud.take_link_reports()),
        )
        self._obey()

    def _obey(self) -> None:
        for place, action in enumerate(self._receive("turn").actions):
            try:
                self._do(action)
            except (ValueError, TypeError) as error:
                self._refuse(f"actions[{place}]: {error}")

    def _do(self, action: _Action) -> None:
        cloud = self._cloud
        match action:
            case _Check(paths, deadline_ns, switchover_ns):
                cloud.check(
                    {path.path_id: path.route for path in paths}, deadline_ns, switchover_ns
                )
            case _ScheduleCheck(paths, due_ns, deadline_ns, switchover_ns, stagger_ns):
                routes = {path.path_id: path.route for path in paths}
                cloud.schedule_check(routes, due_ns, deadline_ns, switchover_ns, stagger_ns)
            case _Activate(route, switchover_ns):
                cloud.activate(route, switchover_ns)
            case _SetSpeed(vehicle, speed_mps):
                cloud.set_speed(vehicle, speed_mps)
            case _Reroute(vehicle, edges):
                cloud.reroute(vehicle, edges)
            case _WakeAt(time_ns) if time_ns not in self._wakes_ns:
                cloud.call_at(time_ns, self._wake)
                self._wakes_ns.add(time_ns)

    def _receive(self, expected: str) -> _Request:
        content = self._next_message()
        self._codec = msgspec.json if content.lstrip()[:1] == b"{" else msgspec.msgpack
        try:
            request: _Request = self._codec.decode(content, type=_Request)
        except (msgspec.MsgspecError, RecursionError, UnicodeError) as error:
            self._refuse(str(error))
        if (request.version, request.type) != (VERSION, expected):
            self._refuse(f"version {VERSION} and type {expected!r} were expected")
        return request

    def _next_message(self) -> bytes:
        deadline_s = time.monotonic() + self._wait_s
        while True:
            if self._socket.poll(_POLL_MS):
                *envelope, content = self._socket.recv_multipart()
                if self._envelope[:1] in ([], envelope[:1]):
                    self._envelope = envelope
                    return content
                busy = {"version": VERSION, "type": "error", "message": "a controller is attached"}
                self._socket.send_multipart([*envelope, msgspec.json.encode(busy)])
            while self._events.poll(0):
                is_new = recv_monitor_message(self._events)["event"] == zmq.EVENT_ACCEPTED
                self._connections += 1 if is_new else -1
            if self._envelope and not self._connections:
                raise RunError(
                    f"the external controller left {self._address} at {self._cloud.now_ns} ns: it "
                    f"ended, or sent over {MOST_EXTERNAL_BYTES:,} bytes at once."
                )
            if not self._envelope and time.monotonic() > deadline_s:
                raise RunError(
                    f"no external controller attached to {self._address} in {self._wait_s:g} s. "
                    "Start one, or raise controller.options.wait_s."
                )

    def _send(self, kind: str, **fields: object) -> None:
        content = self._codec.encode({"version": VERSION, "type": kind, **fields})
        self._socket.send_multipart([*self._envelope, content])

    def _refuse(self, problem: str) -> NoReturn:
        self._send("error", message=problem)
        self._close()
        raise InputError(f"controller.method: the external controller's message: {problem}.")

    def _close(self) -> None:
        """Waits for the last message to leave, since this process is about to be ended."""
        self._socket.disable_monitor()
        self._events.close(0)
        self._socket.close(_LINGER_MS)
        self._socket.context.term()


def _as_objects(rows: np.ndarray) -> list[dict[str, Any]]:
    return [dict(zip(rows.dtype.names or (), row, strict=True)) for row in rows.tolist()]
