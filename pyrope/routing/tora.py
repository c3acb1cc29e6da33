"""Widest feasible path finding (WFPF): algorithms 1 to 3 of the paper."""

import heapq
import math
from collections.abc import Collection

import numpy as np

from pyrope.routing.graph import LinkGraph


class WfpfSearch:
    """A heuristic: it keeps one label per node, so a wide detour can use up the hops that the best
    path needs later.
    """

    def __init__(self, graph: LinkGraph, target: int, hop_limit: int) -> None:
        self._graph = graph
        self._target = target
        self._hop_limit = hop_limit
        # As published, deviations use these counts too, though their masks can make them too low.
        self._hops_to_go = _fewest_hops_to(target, graph, hop_limit)

    def extend(self, root: list[int], banned_next: Collection[int]) -> list[int] | None:
        """The paper's Forward_Dijkstra, from the last node of the root."""
        start = root[-1]
        hop_limit = self._hop_limit - (len(root) - 1)
        width = [-math.inf] * self._graph.node_count
        hops = [0] * self._graph.node_count
        previous: dict[int, int] = {}
        for node in root:
            width[node] = math.inf  # No link can better this, which masks the root

        # The paper leaves ties open. With fewer hops first, a visited node's label is final.
        queue = [(-math.inf, 0, start)]
        while queue:
            negative_width, node_hops, node = heapq.heappop(queue)
            node_width = -negative_width
            if node_width != width[node] or node_hops != hops[node]:
                continue
            if node == self._target:
                tail = []
                while node != start:
                    tail.append(node)
                    node = previous[node]
                return root + tail[::-1]

            next_hops = node_hops + 1
            for neighbour, strength in self._graph.neighbours[node].items():
                if strength < width[self._target]:
                    break  # What is narrower than the target's label would be visited after it
                if next_hops + self._hops_to_go[neighbour] >= hop_limit:
                    continue
                offered = min(node_width, strength)
                # Algorithm 3 comes down to this, since it never stores an infeasible label.
                preferred = offered > width[neighbour] or (
                    offered == width[neighbour] and next_hops < hops[neighbour]
                )
                if preferred and not (node == start and neighbour in banned_next):
                    width[neighbour] = offered
                    hops[neighbour] = next_hops
                    previous[neighbour] = node
                    heapq.heappush(queue, (-offered, next_hops, neighbour))
        return None


def _fewest_hops_to(target: int, graph: LinkGraph, hop_limit: int) -> list[int]:
    """The paper's Backward_Dijkstra. A node that is too far gets the limit itself."""
    hops = np.full(graph.node_count, hop_limit)
    hops[target] = 0
    for count in range(1, min(hop_limit, graph.node_count)):
        reached = graph.tails[hops[graph.heads] == count - 1]
        hops[reached] = np.minimum(hops[reached], count)
    return [int(count) for count in hops]
