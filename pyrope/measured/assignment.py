"""Gives each vehicle the way that adds least to everyone's late packets."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats, Ints
from pyrope.measured.links import Links
from pyrope.measured.prices import DOWN, UP, Costs, Market, Way, Weights
from pyrope.parameters import Parameters
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths

_STREAM_BPS = 300e3  # From here on, one vehicle's choice changes the prices
_ROUNDS = 9  # With fewer, too many choose the same relay at the same prices
_MOST_SEARCHES = 8  # Beyond so many cells, some share a search
_PATHS_PER_SEARCH = 2
_PROVES_SOUND_DB = 4.0  # Above the threshold


class Option(NamedTuple):
    """One way for one vehicle."""

    way: Way
    cost: float
    """Without the cell's price."""
    cell: int
    share: float
    """Of that cell's uplink."""
    down_share: float


class Assignment:
    """The ways of one cycle, starting from those before. `rates_bps` is by vehicle, up and down."""

    def __init__(
        self,
        links: Links,
        rates_bps: Floats,
        ways: list[Way],
        scales: Floats,
        parameters: Parameters,
        weights: Weights,
    ) -> None:
        self._rates_bps = rates_bps * [1, weights.counts_downlink]
        self._links, self._parameters, self._weights = links, parameters, weights
        self._market = market = Market(links, scales, weights)
        self._cells: list[int] = links.cells.tolist()
        self.ways = [[node] for node in range(len(rates_bps))]
        for node, way in enumerate(ways):
            self._add(way if all(hop in market.rows for hop in pairwise(way)) else [node], 1)
        market.find_loads()

    def improve(self, random: np.random.Generator) -> None:
        """In each round a few streams choose, and then a ninth of the others."""
        order = random.permutation(len(self.ways))
        is_stream = self._rates_bps[order].sum(axis=1) >= _STREAM_BPS
        for turn in range(_ROUNDS):
            streams = order[is_stream][turn::_ROUNDS]
            for node in streams.tolist():
                self._add(self.ways[node], -1)
            self._choose(streams, are_counted=False)
            self._choose(order[~is_stream][turn::_ROUNDS], are_counted=True)

    def move(self, way: Way) -> None:
        """Puts its first vehicle on it."""
        self._add(self.ways[way[0]], -1)
        self._add(way, 1)

    def find_cell_loads(self) -> Floats:
        """The share of each cell's uplink that the ways ask for, which can be over 1."""
        loads: Floats = self._market.find_loads()[UP]
        return loads

    def list_options(self) -> list[list[Option]]:
        """For each vehicle, the direct link and then the best way into each cell, as loaded now."""
        options: dict[int, list[Option]] = {}
        for rates_bps in np.unique(self._rates_bps, axis=0):
            nodes = np.flatnonzero((self._rates_bps == rates_bps).all(axis=1)).tolist()
            costs = self._market.find_costs(rates_bps)
            options |= self._find_options([[node] for node in nodes], costs)
        return [options[node] for node in range(len(self.ways))]

    def find_worth_of_lcms(self) -> Floats:
        """For each vehicle, the cost that a measurement of its links may save it in the next plan.

        That is the most over its links of the chance that one proves sound, which is high only
        where the belief is wide, times what the way through it would then save.
        """
        market, links, threshold_dbm = self._market, self._links, self._parameters.threshold_dbm
        costs = market.find_costs(np.median(self._rates_bps, axis=0))
        ahead = links.sidelinks.at_end.take(market.usable)
        hops = costs.hops + market.weigh(ahead.chance_below(threshold_dbm))
        exits = market.price_exits(costs)
        exits += market.weigh(links.uplinks.at_end.chance_below(threshold_dbm))
        own = np.array([self._sum(way, hops) + exits[way[-1]] for way in self.ways])
        cheapest, surest = np.full(len(own), np.inf), own.copy()
        np.minimum.at(cheapest, market.tails, hops)
        np.minimum.at(surest, market.tails, hops + own[market.heads])
        worth = np.zeros(len(own))
        if len(hops):
            sound = np.median(cheapest[cheapest < np.inf])
            proves_sound = 1 - ahead.chance_below(threshold_dbm + _PROVES_SOUND_DB)
            savings = surest[market.tails] - sound - own[market.heads]
            np.maximum.at(worth, market.tails, proves_sound * savings)
        return worth

    def _add(self, way: Way, sign: int) -> None:
        self.ways[way[0]] = way
        self._market.carry(way, *(sign * self._rates_bps[way[0]]).tolist())

    def _sum(self, way: Way, hop_costs: Floats) -> float:
        return sum(hop_costs.item(self._market.rows[hop]) for hop in pairwise(way))

    def _find_options(self, ways: list[Way], costs: Costs) -> dict[int, list[Option]]:
        """For the first vehicle of each of these ways, which comes first."""
        market, count, exits = self._market, len(self.ways), self._market.price_exits(costs)
        sources, hop_limit = [way[0] for way in ways], self._parameters.hop_limit

        def option(way: Way) -> Option:
            last = way[-1]
            cost = self._sum(way, costs.hops) + costs.exits.item(last)
            return Option(way, cost, self._cells[last], *costs.shares[:, last].tolist())

        options = {way[0]: [option(way)] for way in ways}
        searches = self._links.cells % _MOST_SEARCHES
        graph = LinkGraph(
            count + _MOST_SEARCHES,
            np.append(market.tails, range(count)),
            np.append(market.heads, count + searches),
            1 / np.append(costs.hops, exits),
        )
        for target in (count + np.unique(searches)).tolist():
            found: dict[int, list[Way]] = {source: [] for source in sources}
            # TORA weighs only a path's dearest link, so it is also asked for short ones.
            for limit in {min(3, hop_limit), min(4, hop_limit), hop_limit}:
                ranked = rank_paths(
                    graph,
                    sources,
                    target,
                    count=_PATHS_PER_SEARCH,
                    hop_limit=limit,
                    solver=self._parameters.solver,
                )
                for source, paths in ranked.items():
                    found[source] += [path.nodes[:-1] for path in paths]
            for source, known in options.items():
                best = min(
                    found[source],
                    key=lambda way: self._sum(way, costs.hops) + exits.item(way[-1]),
                    default=known[0].way,
                )
                if best != known[0].way:
                    known.append(option(best))
        return options

    def _choose(self, nodes: Ints, *, are_counted: bool) -> None:
        """One by one, so that each meets the loads that the others have left in the cells."""
        if not len(nodes):
            return
        costs, weights = self._market.find_costs(self._rates_bps[nodes].mean(axis=0)), self._weights
        loads, (up_bits, down_bits) = costs.loads.copy(), costs.bits.tolist()
        ways = [self.ways[node] for node in nodes.tolist()]
        for options in self._find_options(ways, costs).values():
            present = options[0]
            if are_counted:
                self._add(present.way, -1)
                loads[:, present.cell] = (loads[:, present.cell] - present[-2:]).clip(0)
            halfway = loads.copy()
            for option in options:
                halfway[UP, option.cell] = loads[UP, option.cell] + option.share / 2
                halfway[DOWN, option.cell] = loads[DOWN, option.cell] + option.down_share / 2
            up, down = self._market.price(halfway).tolist()
            totals = [
                o.cost + up[o.cell] * o.share * up_bits + down[o.cell] * o.down_share * down_bits
                for o in options
            ]
            if costs.bits.any():  # With no traffic, a change costs nothing
                totals[0] = totals[0] * (1 - weights.keep_share) - weights.keep_cost
            best = options[totals.index(min(totals))]
            self._add(best.way, 1)
            loads[:, best.cell] += best[-2:]
