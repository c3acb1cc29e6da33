"""The controller behind the Gymnasium environment: ROPE's candidates, and an agent's choice."""

from typing import Any

from cosim import CLOUD
from cosim.controllers.planning import WAIT_FOR_REPORTS_NS, Case, PlanningController
from pyrope.parameters import CHECK_LEADS_S

ASKS_AFTER_NS = WAIT_FOR_REPORTS_NS
"""Into each cycle."""


class ChoosingController(PlanningController):
    candidate_count = len(CHECK_LEADS_S)

    def choose(self, cases: list[Case]) -> None:
        self._cases = sorted(cases, key=lambda case: case.direct_dbm)
        self._choices: list[int] = []
        self.cloud.call_at(self.cloud.now_ns + 1000, self._order)

    def observe(self) -> list[dict[str, Any]]:
        """The vehicles that have a choice, the weakest first."""
        return [
            {
                "vehicle": case.vehicle,
                "name": self.cloud.vehicles[case.vehicle].name,
                "direct": [case.direct_dbm, case.direct_sigma_db],
                "candidates": [[own.predicted_dbm, len(own.route) - 1] for own in case.candidates],
            }
            for case in self._cases
        ]

    def act(self, choices: list[int]) -> None:
        self._choices = choices

    def _order(self) -> None:
        for place, case in enumerate(self._cases):
            rank = self._choices[place] if place < len(self._choices) else 0
            if rank < len(case.candidates):
                self.decide(case, case.candidates[rank].route, f"path{rank + 1}")
            else:
                self.decide(case, [case.vehicle, CLOUD], "fallback")
