"""All that a controller can see and do. It has no way to the true channel or to SUMO."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import index
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from cosim.base.units import CYCLE_NS
from cosim.bridge.messages.control import Inbox, Letter, Mail, Notes, TrafficOrder, Turn
from cosim.bridge.wire import pack, unpack
from cosim.controllers.knowledge import Knowledge
from cosim.results.table_rows import make_row
from cosim.scenario.keys import Scenario
from cosim.scenario.plugins import MessageKind

_MOST_ROUTE_BYTES = 8000  # An order is one packet
_MOST_ACTIONS_AT_ONCE = 1_000_000
_LATEST_NS = 2**47 * 1000  # What a time on the air can hold


class Cloud:
    """What a controller's `start` is given. Times are whole nanoseconds of SUMO's time.

    `known` is what the operator has on file, and `cycle_ns` the time between switchovers.
    `vehicles` has each vehicle's record by its number, from when it is first heard.
    """

    def __init__(self, now_ns: int, known: Knowledge, scenario: Scenario) -> None:
        self._acts_on_traffic = scenario.controller.declared.acts_on_traffic
        self._has_packets = scenario.network.fidelity == "packet"
        self._kinds = {kind.name: kind for kind in scenario.kinds_for_cloud}
        self.known = known
        self.cycle_ns = CYCLE_NS
        self.vehicles: dict[int, SimpleNamespace] = {}
        self._start_ns = self._now_ns = now_ns
        self._timers: list[tuple[int, int, Callable[[], None]]] = []
        self._timer_numbers = itertools.count()
        self._traffic_orders: list[TrafficOrder] = []
        self._outgoing: list[Letter] = []
        self._incoming: list[Letter] = []
        self._computing: deque[tuple[int, Mail]] = deque()
        """That of earlier turns, each with the time at which it leaves."""
        self._notes = Notes()

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """What plug-ins add."""

    @property
    def now_ns(self) -> int:
        """The simulated time. A turn takes none, but its orders leave `known.compute_ns` later."""
        return self._now_ns

    def call_at(self, time_ns: int, action: Callable[[], None]) -> None:
        """Calls `action()` then. Those of one instant run in the order in which they were set."""
        if not callable(action):
            raise TypeError(f"give a function to call, not {action!r}")
        heapq.heappush(self._timers, (self._ahead(time_ns), next(self._timer_numbers), action))

    def send(self, vehicle: int, kind: str, /, **fields: float) -> None:
        """Sends the vehicle one packet of a plug-in's `control` kind, with all of its `fields`."""
        declared = self._find_kind(kind)
        payload, port = declared.pack(**fields), declared.port or 0
        self._outgoing.append(Letter(port, self._vehicle(vehicle), payload, self._now_ns))

    def receive(self, kind: str) -> list[SimpleNamespace]:
        """Those that came since the last call, each with `vehicle`, `time_ns` and its fields."""
        declared = self._find_kind(kind)
        letters = [letter for letter in self._incoming if letter.port == declared.port]
        self._incoming = [letter for letter in self._incoming if letter.port != declared.port]
        return [
            SimpleNamespace(vehicle=letter.vehicle, time_ns=letter.time_ns, **fields)
            for letter in letters
            if (fields := declared.unpack(letter.payload))
        ]

    def set_speed(self, vehicle: int, speed_mps: float | None) -> None:
        """Orders a speed. None gives the speed back to the driver."""
        self._require_may_act()
        if speed_mps is not None and not 0 <= speed_mps < math.inf:
            raise ValueError(f"{speed_mps} is no speed: give 0 or more, or None")
        speed_mps = -1.0 if speed_mps is None else float(speed_mps)
        self._traffic_orders.append(TrafficOrder(self._vehicle(vehicle), speed_mps))

    def reroute(self, vehicle: int, edges: Sequence[str]) -> None:
        """Orders the quickest way over these edges of SUMO's, to the end of the last."""
        self._require_may_act()
        if isinstance(edges, str) or not edges or not all(e.split() == [e] for e in edges):
            raise ValueError(f"give a list of the ids of SUMO's edges, not {edges!r}")
        if len(" ".join(edges).encode()) > _MOST_ROUTE_BYTES:
            raise ValueError(f"the ids are over {_MOST_ROUTE_BYTES} bytes: give fewer edges")
        self._traffic_orders.append(TrafficOrder(self._vehicle(vehicle), edges=list(edges)))

    def record(self, table: str, /, **values: object) -> None:
        """Adds a row to a plug-in's table. A column that is left out is null, but `time_s` is now.

        Rows from the warm-up are not kept.
        """
        self._notes.rows.append(make_row(table, self._now_ns, values))

    @property
    def _leaves_ns(self) -> int:
        return self._now_ns + self.known.compute_ns

    # A plug-in's subclass adds to these four, and calls on the others.

    def _ask_of_vehicles(self, controller: object) -> Mail:
        """Once its `start` is over: what the protocols must know before they are installed."""
        return {}

    def _deliver(self, mail: Mail) -> None:
        if "letters" in mail:
            self._incoming += unpack(mail["letters"], list[Letter])

    def _collect(self) -> Mail:
        """What was ordered in this turn."""
        parts = {"traffic_orders": self._traffic_orders, "letters": self._outgoing}
        self._traffic_orders, self._outgoing = [], []
        return {kind: pack(listed) for kind, listed in parts.items() if listed}

    def _find_cautions(self) -> Iterator[str]:
        yield from ()

    def _note(self, switchover_ns: int, kind: str, payload: bytes) -> None:
        """For the `notes` of that `Switchover`."""
        self._notes.for_switchovers.append((switchover_ns, kind, payload))

    def _find_kind(self, name: str) -> MessageKind:
        if name not in self._kinds:
            cure = f"give {' or '.join(self._kinds)}" if self._kinds else "declare one"
            raise ValueError(f"no plug-in has a control kind {name!r} with fields: {cure}")
        if not self._has_packets:
            raise ValueError("a message needs radios: set network.fidelity to packet")
        return self._kinds[name]

    def _require_may_act(self) -> None:
        if not self._acts_on_traffic:  # SUMO is far ahead, or only a recording
            raise ValueError("its cosim.Method has acts_on_traffic=False: leave that out")

    def _instant(self, time_ns: int) -> int:
        """One from before the controller's start is no late order, but a slip of the unit."""
        if isinstance(time_ns, float):
            raise TypeError(f"a time is whole nanoseconds: give round({time_ns})")
        if not self._start_ns <= time_ns < _LATEST_NS:
            raise ValueError(
                f"{time_ns} ns is outside the run, in which it is {self._now_ns} ns: give "
                "nanoseconds on that clock"
            )
        return index(time_ns)

    def _ahead(self, time_ns: int) -> int:
        if self._instant(time_ns) < self._now_ns:
            raise ValueError(
                f"{time_ns} ns has passed: give cloud.now_ns, {self._now_ns}, or later"
            )
        return index(time_ns)

    def _require_known(self, vehicles: Iterable[int]) -> None:
        for vehicle in vehicles:
            if vehicle not in self.vehicles:
                raise ValueError(f"no report came from {vehicle!r}: give a key of cloud.vehicles")

    def _vehicle(self, vehicle: int) -> int:
        self._require_known([vehicle])
        return int(vehicle)


def begin(cloud: Cloud, controller: object | None) -> Turn:
    """The bridge's side, as are those below: after the controller's `start`, if there is one."""
    mail = {} if controller is None else cloud._ask_of_vehicles(controller)
    return Turn(mail, Notes(), _find_wake_ns(cloud))


def wake(cloud: Cloud, now_ns: int, inbox: Inbox) -> Turn:
    """Runs the timers that are due, and returns the mail that leaves now."""
    cloud._now_ns = now_ns
    cloud.vehicles |= {
        number: SimpleNamespace(**filed) for number, filed in inbox.newcomers.items()
    }
    cloud._deliver(inbox.mail)
    for count in itertools.count():
        if not cloud._timers or cloud._timers[0][0] != now_ns:
            break
        if count == _MOST_ACTIONS_AT_ONCE:
            raise ValueError(f"timers keep setting timers for {now_ns} ns: set a later time")
        heapq.heappop(cloud._timers)[2]()
    if mail := cloud._collect():
        cloud._computing.append((cloud._leaves_ns, mail))
    is_done = cloud._computing and cloud._computing[0][0] == now_ns
    notes, cloud._notes = cloud._notes, Notes()
    return Turn(cloud._computing.popleft()[1] if is_done else {}, notes, _find_wake_ns(cloud))


def end(cloud: Cloud) -> tuple[Notes, list[str]]:
    """What is left for the record, and cautions."""
    return cloud._notes, list(cloud._find_cautions())


def _find_wake_ns(cloud: Cloud) -> int | None:
    return min((due[0][0] for due in (cloud._timers, cloud._computing) if due), default=None)
