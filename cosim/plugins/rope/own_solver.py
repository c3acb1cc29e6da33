"""A user's solver in TORA's place. docs/how-to/rope-parts.md has its contract."""

from collections.abc import Sequence
from itertools import islice, pairwise
from typing import Any, NoReturn

import networkx as nx

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD
from cosim.plugins.relay.messages import Candidate
from cosim.scenario.user_classes import load_class
from cosim.scenario.user_code import blamed
from pyrope.parameters import Parameters
from pyrope.topology import VirtualLinks, normalised_strength

KEY = "controller.solver"


class OwnSolver:
    """Each path that it gives is checked against the topology."""

    def __init__(self, reference: str, parameters: Parameters) -> None:
        kind, self._parameters = load_class(KEY, reference, "graph, …", "find_paths"), parameters
        with blamed(KEY):
            self._solver = kind()

    def find_candidates(
        self, links: VirtualLinks, stations: Sequence[int], nodes: Sequence[int], count: int
    ) -> dict[int, list[Candidate]]:
        """For each of these nodes. `stations` is by node."""
        graph, strengths = nx.Graph(), normalised_strength(links.mean_dbm, self._parameters)
        graph.add_nodes_from(stations)
        columns = links.first, links.second, links.mean_dbm, strengths, links.connectivity
        predicted_dbm = {}
        for a, b, dbm, strength, connectivity in zip(*(c.tolist() for c in columns), strict=True):
            ends = stations[a], stations[b]
            graph.add_edge(*ends, predicted_dbm=dbm, strength=strength, connectivity=connectivity)
            predicted_dbm[ends] = predicted_dbm[ends[::-1]] = dbm
        candidates = {}
        for node in nodes:
            with blamed(KEY):
                found = self._solver.find_paths(
                    graph, stations[node], CLOUD, self._parameters.hop_limit
                )
                paths = list(islice(found or (), count))
            candidates[node] = [self._check(path, stations[node], predicted_dbm) for path in paths]
        return candidates

    def _check(
        self, path: Any, source: int, predicted_dbm: dict[tuple[int, int], float]
    ) -> Candidate:
        def refuse(problem: str) -> NoReturn:
            raise InputError(f"{KEY}: find_paths gave {path!r} for vehicle {source}. {problem}")

        try:
            route = [int(station) for station in path]
        except (TypeError, ValueError):
            refuse("Give a list of paths, each a list of nodes.")
        if route[:1] != [source] or route[-1] != CLOUD or len(set(route)) < len(route):
            refuse("Give paths from the source to the target, with no loop.")
        if len(route) > self._parameters.hop_limit:
            refuse(f"Give paths of fewer than {self._parameters.hop_limit} hops.")
        if absent := [link for link in pairwise(route) if link not in predicted_dbm]:
            refuse(f"The graph has no link {absent[0]}: keep to its edges.")
        return Candidate(route, min(predicted_dbm[link] for link in pairwise(route)))
