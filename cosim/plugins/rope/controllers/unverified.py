"""The two baselines that order a path without checking it."""

import math

from cosim.controllers.options import require_number
from cosim.plugins.relay.messages import Candidate
from cosim.plugins.rope.controllers.planning import Outlook, PlanningController
from pyrope.car import strongest_longest_lived_paths


class RopeMinusController(PlanningController):
    """The strongest path."""


class CarController(PlanningController):
    """The path whose shortest-lived link lasts longest."""

    def __init__(self, horizon_s: float | None = None) -> None:
        """Between vehicles that stand, a predicted duration is the range over the predictor's
        noise. With a horizon, all durations beyond it are equal.
        """
        self._horizon_s = math.inf
        if horizon_s is not None:
            self._horizon_s = require_number("horizon_s", horizon_s, 1, 3600)

    def find_candidates(self, outlook: Outlook) -> dict[int, list[Candidate]]:
        """One for each warned node that has a path."""
        links, hop_limit = outlook.topology.links, self.parameters.hop_limit
        durations_s, target = (
            links.duration_s.clip(max=self._horizon_s),
            outlook.topology.base_station,
        )
        paths = strongest_longest_lived_paths(
            links, outlook.warned_nodes, target, hop_limit, durations_s
        )
        return outlook.to_candidates({node: [path] for node, path in paths.items()})
