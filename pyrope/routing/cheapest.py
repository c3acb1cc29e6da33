"""The cheapest way to the base stations within a hop limit, for every vehicle at once."""

import numpy as np

from pyrope.arrays import Floats, Ints


class CheapestWays:
    """Exact, by Bellman and Ford. Every cost must be above 0, so that no way has a loop."""

    def __init__(
        self, tails: Ints, heads: Ints, costs: Floats, exits: Floats, hop_limit: int
    ) -> None:
        """The directed links are sorted by tail. `exits` is each vehicle's cost of going direct."""
        self.costs = exits.copy()
        self._next: list[Ints] = []
        """For each further hop that is allowed: where to go, or -1 if it brings nothing."""
        senders, starts = np.unique(tails, return_index=True)
        for _ in range(hop_limit - 2 if len(tails) else 0):
            offers = costs + self.costs[heads]
            best = self.costs.copy()
            best[senders] = np.minimum(best[senders], np.minimum.reduceat(offers, starts))
            (winners,) = np.nonzero((offers == best[tails]) & (offers < self.costs[tails]))
            winners = winners[np.unique(tails[winners], return_index=True)[1]]
            following = np.full(len(exits), -1)
            following[tails[winners]] = heads[winners]
            self.costs = best
            self._next.append(following)

    def way(self, source: int) -> list[int]:
        """The vehicles, up to the one that sends to its base station."""
        nodes = [source]
        for following in reversed(self._next):
            if (node := int(following[nodes[-1]])) >= 0:
                nodes.append(node)
        return nodes
