"""All that a controller can see and do. It has no way to the true channel or to SUMO."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import index

import numpy as np

from cosim.base.stations import CLOUD, Route
from cosim.base.units import NS_PER_MS, to_ns
from cosim.bridge.messages.control import (
    LINK_REPORT,
    MEASUREMENT,
    REPORT,
    Inbox,
    Notes,
    Topology,
    Turn,
    pack_decision,
    unpack_decision,
)
from cosim.bridge.messages.orders import (
    Activation,
    CheckRound,
    Decision,
    OnBoard,
    Orders,
    Registration,
    TrafficOrder,
)
from cosim.controllers.knowledge import Knowledge
from cosim.results.table_rows import make_row

PATH_IDS = 2**16

_MOST_HOPS = 15
_MOST_KNOWN_ROUTES = 20_000
_MOST_ROUTE_BYTES = 8000  # An order is one packet
_MOST_ACTIONS_AT_ONCE = 1_000_000
_LATEST_NS = 2**47 * 1000  # What a time on the air can hold
_IF_LATE = {
    "activate": "their switchover. Each such path held only from its order's arrival",
    "check": "their deadline. Those checks were not sent",
}

MOST_THINNING = 255  # An order has one byte for it


class Cloud:
    """What a controller's `start` is given. Times are whole nanoseconds of SUMO's time.

    `known` is what the operator has on file, and `cycle_ns` the time between switchovers.
    `vehicles` has each vehicle's `Registration` by its number, from its first report on.
    """

    def __init__(self, now_ns: int, known: Knowledge, acts_on_traffic: bool = True) -> None:
        self._acts_on_traffic = acts_on_traffic
        self.known = known
        self.cycle_ns = to_ns(known.parameters.cycle_s)
        self.vehicles: dict[int, Registration] = {}
        self._start_ns = self._now_ns = now_ns
        self._timers: list[tuple[int, int, Callable[[], None]]] = []
        self._timer_numbers = itertools.count()
        self._preview: tuple[int, Callable[[np.ndarray], None]] | None = None
        self._reports: list[np.ndarray] = []
        self._link_reports: list[np.ndarray] = []
        self._measurements: list[np.ndarray] = []
        self._uplink_busy_ns = np.zeros(len(known.base_stations_m))
        self._last_loads = now_ns, self._uplink_busy_ns
        self._orders = Orders()
        self._computing: deque[tuple[int, Orders]] = deque()
        """Those of earlier turns, each with the time at which they leave."""
        self._notes = Notes()
        self._sound_routes: dict[tuple[int, ...], Route] = {}
        self._on_board: OnBoard | None = None
        """Known once `start` is over."""
        self._late: dict[str, list[int]] = {call: [] for call in _IF_LATE}

    @property
    def now_ns(self) -> int:
        """The simulated time. A turn takes none, but its orders leave `known.compute_ns` later."""
        return self._now_ns

    def call_at(self, time_ns: int, action: Callable[[], None]) -> None:
        """Calls `action()` then. Those of one instant run in the order in which they were set."""
        if not callable(action):
            raise TypeError(f"give a function to call, not {action!r}")
        heapq.heappush(self._timers, (self._ahead(time_ns), next(self._timer_numbers), action))

    def take_reports(self) -> np.ndarray:
        """The vehicles' reports that were delivered since the last call, as a record array."""
        if self._on_board and not (self._on_board.wants_reports or self._on_board.survey_lead_ns):
            raise ValueError("no report is sent: leave wants_reports = False out of the class")
        reports, self._reports = self._reports, []
        return np.concatenate([np.empty(0, REPORT), *reports])

    def take_link_reports(self) -> np.ndarray:
        """The links that were reported to have passed their check, since the last call."""
        reports, self._link_reports = self._link_reports, []
        return np.concatenate([np.empty(0, LINK_REPORT), *reports])

    def take_measurements(self) -> np.ndarray:
        """The strengths of cells and neighbours in the surveys delivered since the last call."""
        self._require_surveys()
        measurements, self._measurements = self._measurements, []
        return np.concatenate([np.empty(0, MEASUREMENT), *measurements])

    def take_cell_loads(self) -> np.ndarray:
        """With surveys, the share of its uplink that each cell has granted since the last call."""
        self._require_surveys()
        since_ns, before_ns = self._last_loads
        self._last_loads = self._now_ns, self._uplink_busy_ns
        loads: np.ndarray = (self._uplink_busy_ns - before_ns) / max(1, self._now_ns - since_ns)
        return loads.clip(0, 1)

    def check(
        self, routes: Mapping[int, Sequence[int]], deadline_ns: int, switchover_ns: int
    ) -> None:
        """Orders link checks along each route, by path id.

        The orders leave now, and each vehicle sends its LCMs as soon as it has its own.
        """
        self._order_checks(routes, deadline_ns, switchover_ns)

    def schedule_check(
        self,
        routes: Mapping[int, Sequence[int]],
        due_ns: int,
        deadline_ns: int,
        switchover_ns: int,
        stagger_ns: int = 0,
    ) -> None:
        """Orders link checks ahead of time, and repeats each order until it is acknowledged.

        The LCMs go in the `stagger_ns` up to `due_ns`.
        """
        if self._instant(due_ns) >= self._instant(deadline_ns):
            raise ValueError("the LCMs need time to arrive: give a due_ns before deadline_ns")
        if isinstance(stagger_ns, float) or index(stagger_ns) < 0:
            raise ValueError(f"stagger_ns is whole nanoseconds, 0 or more; it is {stagger_ns}")
        due_ns = max(index(due_ns), self._leaves_ns)
        stagger_ns = min(index(stagger_ns), due_ns - self._leaves_ns)
        self._order_checks(routes, deadline_ns, switchover_ns, due_ns, stagger_ns)

    def activate(
        self,
        route: Sequence[int],
        switchover_ns: int,
        backup: Sequence[int] | None = None,
        keep_one_in: int = 1,
    ) -> None:
        """Orders the route's first vehicle onto it, from the switchover on for two cycles.

        If the switchover has passed, the path holds from the order's arrival. A vehicle that
        falls back takes the `backup` while the route's first hop fails. With `keep_one_in` of 3
        it sends only every third of its periodic packets for the cloud; the others count as lost.
        """
        if isinstance(keep_one_in, float) or not 1 <= index(keep_one_in) <= MOST_THINNING:
            raise ValueError(
                f"keep_one_in is a whole number from 1 to {MOST_THINNING}; it is {keep_one_in}"
            )
        activation = Activation(
            self._route(route), self._instant(switchover_ns), keep_one_in=index(keep_one_in)
        )
        if backup is not None:
            activation.backup = self._route(backup)
            if backup[0] != route[0]:
                raise ValueError(
                    f"the backup {list(backup)} must start at {route[0]}, as the route"
                )
        from_ns = activation.switchover_ns
        if from_ns < self._leaves_ns:
            self._late["activate"].append(self._leaves_ns - from_ns)
            from_ns = self._leaves_ns + 1  # A switchover at this instant has been scored
        self._orders.activations.append(activation)
        scored_ns = from_ns + (self._start_ns - from_ns) % self.cycle_ns
        decision = Decision(activation.route, scored_ns, "ordered", backup=activation.backup)
        self._notes.decisions.append(pack_decision(decision))

    def set_speed(self, vehicle: int, speed_mps: float | None) -> None:
        """Orders a speed. None gives the speed back to the driver."""
        self._require_may_act()
        if speed_mps is not None and not 0 <= speed_mps < math.inf:
            raise ValueError(f"{speed_mps} is no speed: give 0 or more, or None")
        speed_mps = -1.0 if speed_mps is None else float(speed_mps)
        self._orders.traffic.append(TrafficOrder(self._vehicle(vehicle), speed_mps))

    def reroute(self, vehicle: int, edges: Sequence[str]) -> None:
        """Orders the quickest way over these edges of SUMO's, to the end of the last."""
        self._require_may_act()
        if isinstance(edges, str) or not edges or not all(e.split() == [e] for e in edges):
            raise ValueError(f"give a list of the ids of SUMO's edges, not {edges!r}")
        if len(" ".join(edges).encode()) > _MOST_ROUTE_BYTES:
            raise ValueError(f"the ids are over {_MOST_ROUTE_BYTES} bytes: give fewer edges")
        self._orders.traffic.append(TrafficOrder(self._vehicle(vehicle), edges=list(edges)))

    def explain(self, decision: Decision) -> None:
        """Puts the reasons for a path into the run's tables, and nowhere else."""
        decision = unpack_decision(packed := pack_decision(decision))  # Which checks its types
        self._route(decision.route)
        for candidate in decision.candidates:
            self._route(candidate.route)
        self._notes.decisions.append(packed)

    def explain_topology(
        self,
        switchover_ns: int,
        ends: np.ndarray,
        predicted_dbm: np.ndarray,
        connectivity: np.ndarray,
    ) -> None:
        """Fills `topology.parquet`. `ends` has two rows of stations, and a column for each link."""
        ends = np.asarray(ends, np.int64).reshape(2, len(predicted_dbm))
        self._require_known(set(np.unique(ends).tolist()) - {CLOUD})
        self._notes.topologies.append(
            Topology(
                index(switchover_ns),
                ends,
                np.asarray(predicted_dbm, float),
                np.asarray(connectivity, float).reshape(len(predicted_dbm)),
            )
        )

    def record(self, table: str, /, **values: object) -> None:
        """Adds a row to a plug-in's table. A column that is left out is null, but `time_s` is now.

        Rows from the warm-up are not kept.
        """
        self._notes.rows.append(make_row(table, self._now_ns, values))

    @property
    def _leaves_ns(self) -> int:
        return self._now_ns + self.known.compute_ns

    def _order_checks(
        self,
        routes: Mapping[int, Sequence[int]],
        deadline_ns: int,
        switchover_ns: int,
        due_ns: int | None = None,
        stagger_ns: int = 0,
    ) -> None:
        path_ids = [*map(index, routes)]
        if path_ids and not 0 <= min(path_ids) <= max(path_ids) < PATH_IDS:
            raise ValueError(f"a path id must be from 0 to {PATH_IDS - 1}")
        deadline_ns, switchover_ns = self._instant(deadline_ns), self._instant(switchover_ns)
        if deadline_ns % 1000:
            raise ValueError("a deadline names its round on the air: give whole microseconds")
        checked = dict(zip(path_ids, map(self._route, routes.values()), strict=True))
        if deadline_ns < self._leaves_ns:
            self._late["check"].append(self._leaves_ns - deadline_ns)
            return
        self._orders.checks.append(
            CheckRound(checked, deadline_ns, switchover_ns, due_ns, stagger_ns)
        )

    def _require_surveys(self) -> None:
        if self._on_board and not self._on_board.survey_lead_ns:
            raise ValueError("that comes with the surveys: set survey_lead_ns in the class")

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

    def _route(self, route: Sequence[int]) -> Route:
        # A route is named to check it, to order it and to explain it.
        if known := self._sound_routes.get(named := tuple(route)):
            return [*known]
        stations = set(route)
        if not 2 <= len(stations) == len(route) <= _MOST_HOPS + 1 or route[-1] != CLOUD:
            raise ValueError(
                f"{list(route)} is no route: give up to {_MOST_HOPS} different vehicles, then CLOUD"
            )
        stations.remove(CLOUD)
        if not self.vehicles.keys() >= stations:
            self._require_known(route[:-1])
        if len(self._sound_routes) == _MOST_KNOWN_ROUTES:
            self._sound_routes.clear()
        self._sound_routes[named] = sound = [*map(int, route)]
        return [*sound]


def set_on_board(cloud: Cloud, on_board: OnBoard) -> None:
    cloud._on_board = on_board


def next_wake_ns(cloud: Cloud) -> int | None:
    """Orders that `start` gave are those of a turn at once."""
    if cloud._orders != Orders():
        return cloud.now_ns
    return min((due[0][0] for due in (cloud._timers, cloud._computing) if due), default=None)


def find_cautions(cloud: Cloud) -> list[str]:
    return [
        f"{len(late_ns):,} of the calls of cloud.{call} came up to {max(late_ns) / NS_PER_MS:g} ms "
        f"after {_IF_LATE[call]}."
        for call, late_ns in cloud._late.items()
        if late_ns
    ]


def take_notes(cloud: Cloud) -> Notes:
    notes, cloud._notes = cloud._notes, Notes()
    return notes


def offer_preview(cloud: Cloud, time_ns: int, action: Callable[[np.ndarray], None]) -> None:
    """The clock may show `action` the reports that are waiting then, while ns-3 runs on.

    It does so only where that saves time, so no result may depend on it.
    """
    cloud._preview = time_ns, action


def preview(cloud: Cloud, inbox: Inbox) -> None:
    """The next turn still finds all that has come."""
    assert cloud._preview
    _deliver(cloud, inbox)
    cloud._preview[1](np.concatenate(cloud._reports))


def _deliver(cloud: Cloud, inbox: Inbox) -> None:
    cloud._reports.append(inbox.reports)
    cloud._link_reports.append(inbox.link_reports)
    cloud._measurements.append(inbox.measurements)
    if inbox.uplink_busy_ns:
        cloud._uplink_busy_ns = np.array(inbox.uplink_busy_ns, float)


def wake(cloud: Cloud, now_ns: int, inbox: Inbox) -> Turn:
    """The bridge's side: runs the timers that are due, and returns the orders that leave now."""
    cloud._now_ns = now_ns
    _deliver(cloud, inbox)
    for count in itertools.count():
        if not cloud._timers or cloud._timers[0][0] != now_ns:
            break
        if count == _MOST_ACTIONS_AT_ONCE:
            raise ValueError(f"timers keep setting timers for {now_ns} ns: set a later time")
        heapq.heappop(cloud._timers)[2]()
    if cloud._orders != Orders():
        cloud._computing.append((cloud._leaves_ns, cloud._orders))
        cloud._orders = Orders()
    is_done = cloud._computing and cloud._computing[0][0] == now_ns
    orders = cloud._computing.popleft()[1] if is_done else Orders()
    preview_ns = cloud._preview[0] if cloud._preview else None
    return Turn(orders, take_notes(cloud), next_wake_ns(cloud), preview_ns)
