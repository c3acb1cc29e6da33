"""What each hop and each way into a cell costs, in shares of a vehicle's packets."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats
from pyrope.measured import airtime
from pyrope.measured.beliefs import logistic
from pyrope.measured.links import Links

Way = list[int]
"""The vehicles, up to the one that sends to its cell."""

UP, DOWN = 0, 1
_LOSS_PER_HOP = 0.002
_IDLE_CELL_PRICE, _FULL_CELL_PRICE = 0.003, 1.2
_FILLS_OVER = 0.055
_USABLE_DBM = -89.0


@dataclass(frozen=True)
class Weights:
    """Those that were tuned, and the ideas in use."""

    strength_weight: float = 0.03
    """Of a path that is not qualified."""
    full_load: float = 0.97
    """At which a cell's price is half its highest."""
    keep_share: float = 0.1
    """A vehicle keeps its way unless another is cheaper by this share, and by `keep_cost`."""
    keep_cost: float = 0.003
    counts_airtime: bool = True
    balances: bool = True
    looks_ahead: bool = True
    counts_leaks: bool = True
    counts_downlink: bool = True


class Costs(NamedTuple):
    """For one vehicle's rates, with the loads of one moment."""

    hops: Floats
    exits: Floats
    """With the harm to other cells, but not to the vehicle's own."""
    shares: Floats
    """Direction, vehicle: what those rates take of its cell."""
    bits: Floats
    """By direction: turns such a share into that of the packets, as if from a strong terminal."""
    loads: Floats
    """Direction, cell."""


class Market:
    """The traffic on each link and in each cell. `scales` corrects each cell's uplink load."""

    def __init__(self, links: Links, scales: Floats, weights: Weights) -> None:
        self.links, self._scales, self._weights = links, scales, weights
        count = len(links.cells)
        sidelink_dbm, self._cell_dbm = (
            airtime.sample_strengths_dbm(forecast, looks_ahead=weights.looks_ahead)
            for forecast in (links.sidelinks, links.uplinks)
        )
        (self.usable,) = np.nonzero(links.sidelinks.at_switchover.mean_dbm > _USABLE_DBM)
        self.tails, self.heads = links.tails[self.usable], links.heads[self.usable]
        self._pool = airtime.Pool(links.tails, links.heads, sidelink_dbm, self.usable, count)
        self._weak_hops = self.weigh(links.sidelinks.unqualified[self.usable])
        ends = zip(self.tails.tolist(), self.heads.tolist(), strict=True)
        self.rows = {hop: row for row, hop in enumerate(ends)}
        self._back = np.lexsort((self.tails, self.heads))  # Each link is there both ways
        self._leaks = airtime.find_leaks(links.isolations_db) * weights.counts_leaks
        self._growths = np.ones(len(scales))
        """Of each cell's load, by the others' interference."""
        self._flows_bps, self._exits_bps = np.zeros(len(self.usable)), np.zeros((2, count))

    def weigh(self, unqualified: Floats) -> Floats:
        """The cost of these chances."""
        return self._weights.strength_weight * _cost_of(unqualified)

    def carry(self, way: Way, up_bps: float, down_bps: float) -> None:
        """Rates below zero take traffic off."""
        self._exits_bps[UP, way[-1]] += up_bps
        self._exits_bps[DOWN, way[-1]] += down_bps
        for tail, head in pairwise(way):
            self._flows_bps[self.rows[tail, head]] += up_bps
            self._flows_bps[self.rows[head, tail]] += down_bps

    def find_loads(self) -> Floats:
        """Direction, cell: the share of it that the ways ask for, which can be over 1."""
        up, down = self._find_shares(self._exits_bps)
        cells, before = self.links.cells, self._growths
        loads = np.bincount(cells, up, len(before))
        self._growths = np.exp(up / loads.clip(1)[cells] @ self._leaks)
        return np.array([loads * self._growths / before, np.bincount(cells, down, len(before))])

    def find_costs(self, rates_bps: Floats) -> Costs:
        """For one more vehicle with these two rates. Its packets come down the way they go up."""
        links, loads = self.links, self.find_loads()
        exits = self.weigh(links.uplinks.unqualified)
        if not rates_bps.any():
            return Costs(self._weak_hops, exits, np.zeros((2, len(exits))), np.zeros(2), loads)
        mix = rates_bps / rates_bps.sum()
        met = self._pool.assess(self._flows_bps * self._weights.counts_airtime, rates_bps.max())
        one_way = _cost_of(met.lost) + met.harm
        hops = self._weak_hops + _LOSS_PER_HOP + mix[UP] * one_way + mix[DOWN] * one_way[self._back]

        with_it_bps = self._exits_bps.clip(0) + rates_bps[:, None]
        needs = airtime.find_uplink_shares(self._cell_dbm, with_it_bps[UP])
        exits += _cost_of(airtime.find_uplink_losses(self._cell_dbm, needs))
        strong_dbm = np.zeros((1, 1))
        least = np.ravel(
            [
                airtime.find_uplink_shares(strong_dbm, rates_bps[UP, None]),
                airtime.find_downlink_shares(strong_dbm, rates_bps[DOWN, None]),
            ]
        )
        shares = self._find_shares(with_it_bps) - self._find_shares(self._exits_bps)
        shares[UP] = shares[UP].clip(least[UP] * (self._scales * self._growths)[links.cells])
        shares[DOWN] = shares[DOWN].clip(least[DOWN])
        bits = mix / least.clip(1e-12)
        leaked = self._leaks @ (self.price(loads)[UP] * loads[UP]) * shares[UP] * bits[UP]
        return Costs(hops, exits + leaked, shares, bits, loads)

    def price(self, loads: Floats) -> Floats:
        """Direction, cell: what a bit of a strong terminal adds to the late ones there."""
        if not self._weights.counts_airtime:
            return np.zeros(loads.shape)
        if not self._weights.balances:
            loads = loads.mean(axis=1, keepdims=True).repeat(loads.shape[1], axis=1)
        fullness = logistic((loads - self._weights.full_load) / _FILLS_OVER)
        prices: Floats = loads * (_IDLE_CELL_PRICE + _FULL_CELL_PRICE * fullness)
        return prices

    def price_exits(self, costs: Costs) -> Floats:
        """Each vehicle's whole cost of going into its cell."""
        charges = self.price(costs.loads)[:, self.links.cells] * costs.shares
        exits: Floats = costs.exits + costs.bits @ charges
        return exits

    def _find_shares(self, rates_bps: Floats) -> Floats:
        up = airtime.find_uplink_shares(self._cell_dbm, rates_bps[UP].clip(0))
        down = airtime.find_downlink_shares(self._cell_dbm, rates_bps[DOWN].clip(0))
        shares: Floats = np.array([up, down]).clip(max=1) @ airtime.WEIGHTS
        shares[UP] *= (self._scales * self._growths)[self.links.cells]
        return shares


def _cost_of(chance: Floats) -> Floats:
    """These add up along a path as the chances of success multiply. None is 0."""
    cost: Floats = 1e-4 - np.log1p(-np.minimum(chance, 1 - 1e-4))
    return cost
