"""What a controller gains with ROPE: reports, link checks, orders for paths, and the models."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from operator import index
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD
from cosim.base.units import NS_PER_MS
from cosim.bridge.messages.control import Mail
from cosim.bridge.wire import pack, unpack
from cosim.plugins.relay.cloud import RelayCloud, RelayKnowledge
from cosim.plugins.relay.messages import Decision, pack_decision
from cosim.plugins.rope.keys import RopeControllerKeys, RopeScenario
from cosim.plugins.rope.messages import (
    LINK_REPORT,
    MEASUREMENT,
    REPORT,
    Activation,
    CheckRound,
    LcmOrder,
    OnBoard,
    Orders,
    Reports,
    Topology,
)

if TYPE_CHECKING:
    from cosim.plugins.rope.predictors import Predictors

PATH_IDS = 2**16
_MOST_IN_A_BYTE = 255
_KEY = "controller.method"
_MOST_SURVEY_LCMS = 20
_IF_LATE = {
    "activate": "their switchover. Each such path held only from its order's arrival",
    "check": "their deadline. Those checks were not sent",
}


class RopeKnowledge(RelayKnowledge):
    """More of `cloud.known`."""

    @cached_property
    def models(self) -> "Predictors":
        """What holds the next two. They need `needs_model = True` in the controller's class."""
        from cosim.plugins.rope.predictors import Predictors

        keys = self.controller_keys
        return Predictors(keys, self._files.prepared.get("controller.model"), self.base_stations_m)

    @property
    def controller_keys(self) -> RopeControllerKeys:
        """The scenario's section `controller`."""
        return cast(RopeScenario, self._scenario).controller

    @property
    def strength_model(self) -> Any:
        """Infers a link's strength from the place, height and speed of its ends."""
        return self.models.strength_model

    @property
    def motion_model(self) -> Any:
        """Predicts where vehicles will be, from their last reports."""
        return self.models.motion_model


class RopeCloud(RelayCloud):
    """Every order is a packet."""

    known: RopeKnowledge

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self._reports: list[np.ndarray] = []
        self._link_reports: list[np.ndarray] = []
        self._measurements: list[np.ndarray] = []
        self._uplink_busy_ns = np.zeros(len(self.known.base_stations_m))
        self._last_loads = self._now_ns, self._uplink_busy_ns
        self._orders = Orders()
        self._on_board: OnBoard | None = None
        """Known once `start` is over."""
        self._late: dict[str, list[int]] = {call: [] for call in _IF_LATE}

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
        cycles: int = 2,
    ) -> None:
        """Orders the route's first vehicle onto it, from the switchover on for so many cycles.

        If the switchover has passed, the path holds from the order's arrival. A vehicle that
        falls back takes the `backup` while the route's first hop fails. With `keep_one_in` of 3
        it sends only every third of its periodic packets for the cloud; the others count as lost.
        With 0 cycles the vehicle is left to itself from the switchover on.
        """
        activation = Activation(
            self._route(route),
            self._instant(switchover_ns),
            keep_one_in=_require_whole("keep_one_in", keep_one_in, 1, _MOST_IN_A_BYTE),
            cycles=_require_whole("cycles", cycles, 0, _MOST_IN_A_BYTE),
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
        self._note(scored_ns, "decision", pack_decision(decision))

    def order_lcms(self, vehicles: Sequence[int], count: int, cycles: int = 1) -> None:
        """Has each broadcast so many LCMs before each of its next surveys. It is sent once."""
        self._require_surveys()
        self._require_known(named := [*map(index, vehicles)])
        count = _require_whole("count", count, 1, _MOST_SURVEY_LCMS)
        cycles = _require_whole("cycles", cycles, 1, _MOST_IN_A_BYTE)
        if named:
            self._orders.lcms.append(LcmOrder(named, count, cycles))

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
        strengths_dbm = np.asarray(predicted_dbm, float)
        links = Topology(
            ends, strengths_dbm, np.asarray(connectivity, float).reshape(len(strengths_dbm))
        )
        self._note(index(switchover_ns), "topology", pack(links))

    def _ask_of_vehicles(self, controller: object) -> Mail:
        self._on_board = on_board = OnBoard(
            bool(getattr(controller, "wants_reports", True)),
            _read_whole_number(controller, "survey_lead_ns", 1, self.cycle_ns),
            _read_whole_number(controller, "survey_lcms", 0, _MOST_SURVEY_LCMS) or 0,
        )
        if on_board.survey_lcms and on_board.survey_lead_ns is None and len(self._uplink_busy_ns):
            raise InputError(f"{_KEY}: survey_lcms needs surveys. Set survey_lead_ns too.")
        return super()._ask_of_vehicles(controller) | {"on_board": pack(on_board)}

    def _deliver(self, mail: Mail) -> None:
        super()._deliver(mail)
        if "reports" in mail:
            inbox = unpack(mail["reports"], Reports)
            self._reports.append(inbox.reports)
            self._link_reports.append(inbox.link_reports)
            self._measurements.append(inbox.measurements)
            if inbox.uplink_busy_ns:
                self._uplink_busy_ns = np.array(inbox.uplink_busy_ns, float)

    def _collect(self) -> Mail:
        orders, self._orders = self._orders, Orders()
        return super()._collect() | ({"orders": pack(orders)} if orders != Orders() else {})

    def _find_cautions(self) -> Iterator[str]:
        yield from super()._find_cautions()
        for call, late_ns in self._late.items():
            if late_ns:
                yield (
                    f"{len(late_ns):,} of the calls of cloud.{call} came up to "
                    f"{max(late_ns) / NS_PER_MS:g} ms after {_IF_LATE[call]}."
                )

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


def _require_whole(name: str, value: int, least: int, most: int) -> int:
    if isinstance(value, float) or not least <= index(value) <= most:
        raise ValueError(f"{name} is a whole number from {least} to {most}; it is {value}")
    return index(value)


def _read_whole_number(controller: object, name: str, least: int, most: int) -> int | None:
    if (value := getattr(controller, name, None)) is None:
        return None
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(
            f"{_KEY}: {name} is {value!r}. Give a whole number from {least} to {most}."
        )
    return int(value)
