"""The controller behind the Gymnasium environment: ROPE's candidates, and an agent's choice."""

from typing import NamedTuple

from cosim.base.stations import CLOUD
from cosim.controllers.worker import ControllerWorker
from cosim.plugins.rope.controllers.planning import WAIT_FOR_REPORTS_NS, Case, PlanningController
from pyrope.parameters import CHECK_LEADS_S

ASKS_AFTER_NS = WAIT_FOR_REPORTS_NS
"""Into each cycle."""


class Choice(NamedTuple):
    """What the agent sees of one vehicle."""

    vehicle: int
    name: str
    direct: tuple[float, float]
    """μ and σ."""
    candidates: list[tuple[float | None, int]]
    """The predicted strength and the hops of each."""


class ChoosingController(PlanningController):
    """Leaves the choice among the candidates to `act`."""

    candidate_count = len(CHECK_LEADS_S)

    def choose(self, cases: list[Case]) -> None:
        """Orders a moment later, so that the agent can answer in between."""
        self._cases = sorted(cases, key=lambda case: case.direct_dbm)
        self._choices: list[int] = []
        self.cloud.call_at(self.cloud.now_ns + 1000, self._order)

    def observe(self) -> list[Choice]:
        """The vehicles that have a choice, the weakest first."""
        return [
            Choice(
                case.vehicle,
                self.cloud.vehicles[case.vehicle].name,
                (case.direct_dbm, case.direct_sigma_db),
                [(path.predicted_dbm, len(path.route) - 1) for path in case.candidates],
            )
            for case in self._cases
        ]

    def act(self, choices: list[int]) -> None:
        """A rank for each vehicle of `observe`."""
        self._choices = choices

    def _order(self) -> None:
        for place, case in enumerate(self._cases):
            rank = self._choices[place] if place < len(self._choices) else 0
            if rank < len(case.candidates):
                self.decide(case, case.candidates[rank].route, f"path{rank + 1}")
            else:
                self.decide(case, [case.vehicle, CLOUD], "fallback")


class ChoosingWorker(ControllerWorker):
    """A controller process that the agent can reach between two turns."""

    _controller: ChoosingController

    def observe(self) -> list[Choice]:
        """The vehicles that have a choice, the weakest first."""
        return self._controller.observe()

    def act(self, choices: list[int]) -> None:
        """A rank for each of those."""
        self._controller.act(choices)
