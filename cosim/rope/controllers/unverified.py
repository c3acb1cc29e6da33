"""The two baselines that order a path without checking it."""

import math
from itertools import pairwise

from cosim.base.errors import InputError
from cosim.bridge.messages.orders import Candidate
from cosim.controllers.options import require_number
from cosim.rope.controllers.planning import Outlook, PlanningController
from pyrope.car import longest_lived_paths, strongest_longest_lived_paths


class RopeMinusController(PlanningController):
    """The strongest path."""


class CarController(PlanningController):
    """The path whose shortest-lived link lasts longest."""

    def __init__(self, tie_break: str = "strength", horizon_s: float | None = None) -> None:
        """Between vehicles that stand, a predicted duration is the range over the predictor's
        noise. With a horizon, all durations beyond it are equal.
        """
        if tie_break not in ("strength", "hops"):
            raise InputError('controller.options.tie_break: give "strength" or "hops".')
        self._find_paths = (
            longest_lived_paths if tie_break == "hops" else strongest_longest_lived_paths
        )
        self._horizon_s = math.inf
        if horizon_s is not None:
            self._horizon_s = require_number("horizon_s", horizon_s, 1, 3600)

    def find_candidates(self, outlook: Outlook) -> dict[int, list[Candidate]]:
        """One for each warned node that has a path."""
        links, hop_limit = outlook.topology.links, self.cloud.known.parameters.hop_limit
        durations_s, target = (
            links.duration_s.clip(max=self._horizon_s),
            outlook.topology.base_station,
        )
        paths = self._find_paths(links, outlook.warned_nodes, target, hop_limit, durations_s)
        ends = zip(links.first.tolist(), links.second.tolist(), strict=True)
        mean_dbm = dict(zip(ends, links.mean_dbm.tolist(), strict=True))
        return {
            node: [
                Candidate(
                    [outlook.stations[step] for step in path.nodes],
                    min(mean_dbm[min(link), max(link)] for link in pairwise(path.nodes)),
                )
            ]
            for node, path in paths.items()
        }
