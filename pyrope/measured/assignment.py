"""Gives each vehicle the way that adds least to everyone's late packets."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats, Ints
from pyrope.measured import airtime
from pyrope.measured.beliefs import logistic
from pyrope.measured.links import Links
from pyrope.routing.cheapest import CheapestWays

Way = list[int]
"""The vehicles, up to the one that sends to its cell."""

# Costs are shares of a vehicle's packets.
_WEIGHT_OF_STRENGTH = 0.03  # Of a path that is not qualified
_LOSS_PER_HOP = 0.002
_IDLE_CELL_PRICE, _FULL_CELL_PRICE = 0.003, 1.2
_FULL_LOAD, _FILLS_OVER = 0.97, 0.055
_KEEPS_WAY_FOR, _KEEPS_WAY_FOR_SHARE = 0.001, 0.2
_USABLE_DBM = -89.0
STREAM_BPS = 300e3  # From here on, one vehicle's choice changes the prices
_ROUNDS = 9  # With fewer, too many choose the same relay at the same prices
_MOST_SEARCHES = 8  # Beyond so many cells, some share a search
# A cell is often full for a moment well before its price reaches one packet for each sent.
_THINS_FROM_HARM, _THINNED_UNTIL_SHARE = 0.27, 0.8
_WEIGHT_OF_INTERFERENCE = 0.4  # Against that price, when a vehicle may be thinned


@dataclass(frozen=True)
class Ideas:
    """Those that are in use."""

    counts_airtime: bool = True
    balances: bool = True
    looks_ahead: bool = True
    counts_leaks: bool = True


class Option(NamedTuple):
    """One way for one vehicle."""

    way: Way
    cost: float
    """Without the cell's price."""
    cell: int
    share: float
    """Of that cell's uplink."""


class Thinning(NamedTuple):
    """Of how many packets each vehicle sends one."""

    most: Ints
    present: Ints


class _Costs(NamedTuple):
    """For one rate, with the loads of one moment."""

    hops: Floats
    exits: Floats
    """With the harm to other cells, but not to the vehicle's own."""
    shares: Floats
    least_share: float
    loads: Floats
    hop_harms: Floats
    """The part of `hops` that others bear."""
    exit_harms: Floats


class Assignment:
    """The ways of one cycle, starting from those before. `scales` corrects each cell's load."""

    def __init__(
        self,
        links: Links,
        rates_bps: Floats,
        ways: list[Way],
        scales: Floats,
        hop_limit: int,
        ideas: Ideas,
        thinning: Thinning | None = None,
    ) -> None:
        self._links, self._rates_bps, self._scales = links, rates_bps, scales
        self._hop_limit, self._ideas = hop_limit, ideas
        count = len(rates_bps)
        self._most_thinning, self.keep_one_in = thinning or Thinning(*np.ones((2, count), int))
        """Of so many packets each vehicle sends one."""
        sidelink_dbm, self._uplink_dbm = (
            airtime.sample_strengths_dbm(forecast, looks_ahead=ideas.looks_ahead)
            for forecast in (links.sidelinks, links.uplinks)
        )
        (self._usable,) = np.nonzero(links.sidelinks.at_switchover.mean_dbm > _USABLE_DBM)
        self._tails, self._heads = links.tails[self._usable], links.heads[self._usable]
        self._pool = airtime.Pool(links.tails, links.heads, sidelink_dbm, self._usable, count)
        self._weak_hops = _WEIGHT_OF_STRENGTH * _cost_of(links.sidelinks.unqualified[self._usable])
        ends = zip(self._tails.tolist(), self._heads.tolist(), strict=True)
        self._rows = {hop: row for row, hop in enumerate(ends)}
        self._leaks = airtime.find_leaks(links.isolations_db) * ideas.counts_leaks
        self._growths = np.ones(len(scales))
        """Of each cell's load, by the others' interference."""
        self._cells: list[int] = links.cells.tolist()
        self._flows_bps, self._uplink_bps = np.zeros(len(self._usable)), np.zeros(count)
        self.ways = [[node] for node in range(count)]
        for node, way in enumerate(ways):
            self._add(way if all(hop in self._rows for hop in pairwise(way)) else [node], 1)
        self.find_cell_loads()

    def improve(self, random: np.random.Generator) -> None:
        """In each round a few streams choose, and then a ninth of the others."""
        order = random.permutation(len(self.ways))
        is_stream = self._rates_bps[order] >= STREAM_BPS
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
        shares = self._find_shares(self._uplink_bps)
        cells, before = self._links.cells, self._growths
        loads = np.bincount(cells, shares, len(before))
        self._growths = np.exp(shares / loads.clip(1)[cells] @ self._leaks)
        grown: Floats = loads * self._growths / before
        return grown

    def list_options(self) -> list[list[Option]]:
        """For each vehicle, the direct link and then the best way into each cell, as loaded now."""
        options: dict[int, list[Option]] = {}
        for rate_bps in np.unique(self._rates_bps).tolist():
            nodes = np.flatnonzero(self._rates_bps == rate_bps).tolist()
            options |= self._find_options([[node] for node in nodes], self._find_costs(rate_bps))
        return [options[node] for node in range(len(self.ways))]

    def _add(self, way: Way, sign: int) -> None:
        self.ways[way[0]] = way
        rate_bps = sign * self._rates_bps[way[0]] / self.keep_one_in[way[0]]
        self._uplink_bps[way[-1]] += rate_bps
        for hop in pairwise(way):
            self._flows_bps[self._rows[hop]] += rate_bps

    def _find_shares(self, rates_bps: Floats) -> Floats:
        shares = airtime.find_uplink_shares(self._uplink_dbm, rates_bps.clip(0)).clip(max=1)
        scaled: Floats = (
            shares @ airtime.WEIGHTS * (self._scales * self._growths)[self._links.cells]
        )
        return scaled

    def _find_costs(self, rate_bps: float) -> _Costs:
        links, loads = self._links, self.find_cell_loads()
        exits = _WEIGHT_OF_STRENGTH * _cost_of(links.uplinks.unqualified)
        if not rate_bps:
            nothing = np.zeros(len(exits))
            return _Costs(self._weak_hops, exits, nothing, 1, loads, 0 * self._weak_hops, nothing)
        met = self._pool.assess(self._flows_bps * self._ideas.counts_airtime, rate_bps)
        hops = self._weak_hops + _LOSS_PER_HOP + _cost_of(met.lost) + met.harm
        with_it_bps = self._uplink_bps.clip(0) + rate_bps
        needs = airtime.find_uplink_shares(self._uplink_dbm, with_it_bps)
        exits += _cost_of(airtime.find_uplink_losses(self._uplink_dbm, needs))
        shares = self._find_shares(with_it_bps) - self._find_shares(self._uplink_bps)
        least = airtime.find_uplink_shares(np.zeros((1, 1)), np.array([rate_bps])).item()
        shares = shares.clip(least * (self._scales * self._growths)[links.cells])
        leaked = self._leaks @ (self._price(loads) * loads) * shares / least
        return _Costs(hops, exits + leaked, shares, least, loads, met.harm, leaked)

    def _price(self, loads: Floats) -> Floats:
        """What a bit from a strong terminal adds to the late ones of each cell."""
        if not self._ideas.counts_airtime:
            return np.zeros(len(loads))
        if not self._ideas.balances:
            loads = np.full(len(loads), loads.mean())
        fullness = logistic((loads - _FULL_LOAD) / _FILLS_OVER)
        prices: Floats = loads * (_IDLE_CELL_PRICE + _FULL_CELL_PRICE * fullness)
        return prices

    def _charge(self, costs: _Costs) -> Floats:
        prices = self._price(costs.loads)[self._links.cells]
        charges: Floats = prices * costs.shares / costs.least_share
        return charges

    def _sum(self, way: Way, hop_costs: Floats) -> float:
        return float(sum(hop_costs[self._rows[hop]] for hop in pairwise(way)))

    def _find_options(self, ways: list[Way], costs: _Costs) -> dict[int, list[Option]]:
        """For the first vehicle of each of these ways, which comes first."""
        charges = self._charge(costs)

        def option(way: Way) -> Option:
            last = way[-1]
            cost = self._sum(way, costs.hops) + costs.exits[last]
            return Option(way, float(cost), self._cells[last], float(costs.shares[last]))

        options = {way[0]: [option(way)] for way in ways}
        searches = self._links.cells % _MOST_SEARCHES
        for search in np.unique(searches):
            exits = np.where(searches == search, costs.exits + charges, np.inf)
            found = CheapestWays(self._tails, self._heads, costs.hops, exits, self._hop_limit)
            for node, known in options.items():
                if found.costs[node] < np.inf and (way := found.way(node)) != known[0].way:
                    known.append(option(way))
        return options

    def _choose(self, nodes: Ints, *, are_counted: bool) -> None:
        """One by one, so that each meets the loads that the others have left in the cells."""
        if not len(nodes):
            return
        costs = self._find_costs(float(self._rates_bps[nodes].mean()))
        loads, least = costs.loads.copy(), costs.least_share
        ways = [self.ways[node] for node in nodes.tolist()]
        for present, *others in self._find_options(ways, costs).values():
            node = present.way[0]
            if are_counted:
                self._add(present.way, -1)
                freed = present.share / self.keep_one_in[node]
                loads[present.cell] = max(0, loads[present.cell] - freed)
            options = [present, *others]
            halfway = loads.copy()
            for option in options:
                halfway[option.cell] = loads[option.cell] + option.share / 2
            prices = self._price(halfway).tolist()
            totals = [o.cost + prices[o.cell] * o.share / least for o in options]
            if present.share:  # With no traffic, a change costs nothing
                totals[0] = totals[0] * (1 - _KEEPS_WAY_FOR_SHARE) - _KEEPS_WAY_FOR
            best = options[totals.index(min(totals))]
            self._consider_thinning(best, costs, prices[best.cell] * best.share / least)
            self._add(best.way, 1)
            loads[best.cell] += best.share / self.keep_one_in[node]

    def _consider_thinning(self, option: Option, costs: _Costs, charge: float) -> None:
        """A packet is held back if sending it would make more of others' late than it is worth."""
        node = option.way[0]
        if self._most_thinning[node] > 1:
            harm = self._sum(option.way, costs.hop_harms) + costs.exit_harms[option.way[-1]]
            worth = _THINS_FROM_HARM * max(0.5, math.exp(harm - option.cost))
            if self.keep_one_in[node] > 1:
                worth *= _THINNED_UNTIL_SHARE
            does_harm = _WEIGHT_OF_INTERFERENCE * harm + charge > worth
            self.keep_one_in[node] = self._most_thinning[node] if does_harm else 1


def _cost_of(chance: Floats) -> Floats:
    """These add up along a path as the chances of success multiply. None is 0."""
    cost: Floats = 1e-4 - np.log1p(-np.minimum(chance, 1 - 1e-4))
    return cost
