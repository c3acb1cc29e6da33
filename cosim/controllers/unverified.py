"""The two baselines that order a path without checking it."""

from itertools import pairwise

from cosim import Candidate
from cosim.controllers.planning import Outlook, PlanningController
from pyrope.routing.router import rank_paths


class RopeMinusController(PlanningController):
    """The strongest path."""


class CarController(PlanningController):
    """The path whose shortest-lived link lasts longest; of several, one with the fewest hops."""

    def find_candidates(self, outlook: Outlook) -> dict[int, list[Candidate]]:
        topology, links = outlook.topology, outlook.topology.links
        ranked = rank_paths(
            topology.by_duration(),
            outlook.warned_nodes,
            topology.base_station,
            count=1,
            hop_limit=self.cloud.known.parameters.hop_limit,
            solver="exact",
        )
        ends = zip(links.first.tolist(), links.second.tolist(), strict=True)
        mean_dbm = dict(zip(ends, links.mean_dbm.tolist(), strict=True))
        return {
            node: [
                Candidate(
                    [outlook.stations[step] for step in path.nodes],
                    min(mean_dbm[min(link), max(link)] for link in pairwise(path.nodes)),
                )
                for path in paths
            ]
            for node, paths in ranked.items()
        }
