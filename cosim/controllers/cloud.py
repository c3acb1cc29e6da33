"""All that a controller can see and do. It has no way to the true channel or to SUMO."""

import heapq
import itertools
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from cosim.controllers.messages import Activation, CheckRound, Decision, Orders
from cosim.network.rows import LINK_REPORT, REPORT
from cosim.stations import Route


class Cloud:
    def __init__(self, now_ns: int) -> None:
        self.now_ns = now_ns
        self._timers: list[tuple[int, int, Callable[[], None]]] = []
        self._timer_numbers = itertools.count()
        self._reports = np.empty(0, REPORT)
        self._link_reports = np.empty(0, LINK_REPORT)
        self._orders = Orders()
        self._decisions: list[Decision] = []
        self._topologies: list[dict[str, Any]] = []

    def call_at(self, time_ns: int, action: Callable[[], None]) -> None:
        """Actions for one instant run in the order in which they were set."""
        if time_ns < self.now_ns:
            raise ValueError(f"{time_ns} ns has passed: it is {self.now_ns} ns")
        heapq.heappush(self._timers, (time_ns, next(self._timer_numbers), action))

    def take_reports(self) -> np.ndarray:
        """Those delivered since the last call."""
        reports, self._reports = self._reports, self._reports[:0]
        return reports

    def take_link_reports(self) -> np.ndarray:
        reports, self._link_reports = self._link_reports, self._link_reports[:0]
        return reports

    def check(self, routes: dict[int, Route], deadline_ns: int, switchover_ns: int) -> None:
        self._orders.checks.append(CheckRound(routes, deadline_ns, switchover_ns))

    def activate(self, route: Route, switchover_ns: int) -> None:
        self._orders.activations.append(Activation(route, switchover_ns))

    def explain(self, decision: Decision) -> None:
        """Goes into the run's tables, and nowhere else."""
        self._decisions.append(decision)

    def explain_topology(
        self,
        switchover_ns: int,
        ends: np.ndarray,
        predicted_dbm: np.ndarray,
        connectivity: np.ndarray,
    ) -> None:
        """`ends` has two rows of stations, and a column for each link."""
        self._topologies.append(
            {
                "time_ns": switchover_ns,
                "ends": ends,
                "predicted_dbm": predicted_dbm,
                "connectivity": connectivity,
            }
        )

    @property
    def wake_ns(self) -> int | None:
        return self._timers[0][0] if self._timers else None

    def wake(self, now_ns: int, reports: np.ndarray, link_reports: np.ndarray) -> dict[str, Any]:
        """For the bridge: runs the timers that are due, and returns what they asked for."""
        self.now_ns = now_ns
        self._reports = np.concatenate([self._reports, reports])
        self._link_reports = np.concatenate([self._link_reports, link_reports])
        while self.wake_ns == now_ns:
            heapq.heappop(self._timers)[2]()
        turn = {
            "orders": self._orders,
            "decisions": self._decisions,
            "topologies": self._topologies,
            "wake_ns": self.wake_ns,
        }
        self._orders, self._decisions, self._topologies = Orders(), [], []
        return turn


class Controller(Protocol):
    wants_reports: bool

    def start(self, cloud: Cloud) -> None:
        """Called at the start of a cycle. All else happens in timers."""
