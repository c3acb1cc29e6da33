"""The widest path within a hop limit, exactly.

Hops are small integers, so W_h(u) = max(W_{h−1}(u), max over v of min(strength(u, v), W_{h−1}(v))),
run back from the target, solves it for every source at once in O(hops × links).
"""

from collections.abc import Collection

import numpy as np

from pyrope.arrays import Floats
from pyrope.routing.graph import LinkGraph


class ExactSearch:
    """Of the widest paths, it finds one with the fewest hops."""

    def __init__(self, graph: LinkGraph, target: int, hop_limit: int) -> None:
        self._graph = graph
        self._target = target
        self._most_hops = min(hop_limit, graph.node_count) - 1
        self._linked = np.flatnonzero(np.diff(graph.starts))
        self._unmasked = self._widths(masked=[], rounds=self._most_hops - 1)

    def extend(self, root: list[int], banned_next: Collection[int]) -> list[int] | None:
        hops_left = self._most_hops - (len(root) - 1)
        if hops_left < 1:
            return None
        # The shared table knows nothing of the root. Its answer stands unless it returns there.
        nodes = self._follow(root, banned_next, self._unmasked[:hops_left])
        if nodes is None or len(set(nodes)) == len(nodes):
            return nodes
        return self._follow(root, banned_next, self._widths(masked=root, rounds=hops_left - 1))

    def _widths(self, masked: list[int], rounds: int) -> Floats:
        """Row h holds W_h."""
        graph = self._graph
        widths = np.full((max(rounds, 0) + 1, graph.node_count), -np.inf)
        widths[:, self._target] = np.inf
        for hops in range(1, len(widths) if len(self._linked) else 0):
            offers = np.minimum(graph.strengths, widths[hops - 1, graph.heads])
            widths[hops, self._linked] = np.maximum.reduceat(offers, graph.starts[self._linked])
            np.maximum(widths[hops], widths[hops - 1], out=widths[hops])
            widths[hops, masked] = -np.inf
        return widths

    def _follow(
        self, root: list[int], banned_next: Collection[int], widths: Floats
    ) -> list[int] | None:
        graph = self._graph
        nodes = list(root)
        # A stretch wider than the root gains nothing, so it must not be bought with more hops.
        width = graph.strength_along(root)
        excluded = [*root, *banned_next]
        while nodes[-1] != self._target:
            links = slice(graph.starts[nodes[-1]], graph.starts[nodes[-1] + 1])
            heads = graph.heads[links]
            offers = np.minimum(np.minimum(graph.strengths[links], width), widths[:, heads])
            for node in excluded:
                offers[:, heads == node] = -np.inf
            width = float(offers.max(initial=-np.inf))
            if width == -np.inf:
                return None
            hops_after, link = divmod(int(offers.argmax()), len(heads))
            nodes.append(int(heads[link]))
            widths = widths[:hops_after]
            excluded = []
        return nodes
