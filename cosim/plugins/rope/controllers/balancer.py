"""The controller behind `LoadBalance-v0`: a way into each cell, and an agent's choice."""

import numpy as np
from msgspec import Struct

from cosim.controllers.worker import ControllerWorker
from cosim.plugins.rope.controllers.rope_plus import RopePlusController
from pyrope.measured.assignment import Option

ASKS_AFTER_NS = 1000
"""Into each cycle, so that nearly all of the cycle's packets take the ways that were chosen."""


class Crossroads(Struct):
    """What the agent sees."""

    names: list[str]
    ways: np.ndarray
    """Vehicle, action, then hops, cost and share of the cell; no hops where there is no way."""
    vehicles: np.ndarray
    """Vehicle, then its own cell, the cell that its path ends in, and its direct link's dBm."""
    cell_loads: np.ndarray


class BalancingController(RopePlusController):
    """Leaves the choice among the ways to `act`. Action 0 is direct, and 1 + n is into cell n.

    It needs no training, since every link is measured.
    """

    def __init__(self) -> None:
        super().__init__(without=["capnet"], lcm_price=0)
        self._options: list[dict[int, Option]] = []
        self._actions: list[int] = []

    def find_turn_ns(self) -> int:
        """Just after the switchover."""
        return ASKS_AFTER_NS

    def choose(self) -> None:
        """Orders a moment later, so that the agent can answer in between."""
        self._options = [
            {0: options[0]} | {1 + option.cell: option for option in options}
            for options in self.assignment.list_options()
        ]
        self._actions = []
        self.cloud.call_at(self.cloud.now_ns + 1000, self._order)

    def observe(self) -> Crossroads:
        """The vehicles that were heard in this cycle, the oldest first."""
        count = len(self.heard)
        ways, vehicles = np.zeros((count, len(self.measured_loads) + 1, 3)), np.zeros((count, 3))
        for node in range(count):
            for action, option in self._options[node].items():
                ways[node, action] = len(option.way), option.cost, option.share
        if count:
            cells, ends = self.links.cells, [way[-1] for way in self.assignment.ways]
            direct_dbm = self.links.uplinks.at_switchover.mean_dbm
            vehicles = np.column_stack([cells, cells[ends], direct_dbm])
        names = [self.cloud.vehicles[vehicle].name for vehicle in self.heard]
        return Crossroads(names, ways, vehicles, self.measured_loads)

    def act(self, actions: list[int]) -> None:
        """One for each vehicle of `observe`."""
        self._actions = actions

    def _order(self) -> None:
        """rope-plus itself chooses before the record, and for vehicles beyond the agent's."""
        if len(self._actions) < len(self._options):
            self.assignment.improve(self.cloud.known.random)
        for options, action in zip(self._options, self._actions, strict=False):
            self.assignment.move(options.get(action, options[0]).way)
        self.order_all()


class BalancingWorker(ControllerWorker):
    """A controller process that the agent can reach between two turns."""

    _controller: BalancingController

    def observe(self) -> Crossroads:
        """The vehicles that were heard in this cycle, the oldest first."""
        return self._controller.observe()

    def act(self, actions: list[int]) -> None:
        """One for each of those."""
        self._controller.act(actions)
