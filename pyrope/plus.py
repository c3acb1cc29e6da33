"""rope-sight's choice of paths: the least expected loss, with a price on airtime."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pyrope.arrays import Floats, Ints
from pyrope.routing.cheapest import CheapestWays

# Costs are shares of a vehicle's packets. docs/rope-sight.md says how these were set.
_WEIGHT_OF_STRENGTH = 0.01  # Of a path that is not qualified, for a vehicle with traffic
_LOSS_PER_HOP = 0.004
_LOSS_WHEN_BUSY = 0.05  # Per hop, beside streams that would fill the pool
_SIDELINK_PRICE = 1.0
_UPLINK_PRICE = 1.0
SIDELINK_NEEDS_DBM, UPLINK_NEEDS_DBM = -84.0, -91.0

# Of the default radios.
_POOL_BPS = 20e6
_UPLINK_ELEMENTS_PER_S = 2.9e6
_UPLINK_NOISE_DBM = -88.0  # Over the carrier, with the link margin and the vehicle's lower power
_MOST_BITS_PER_ELEMENT = 4.5
_STREAM_BPS = 200e3  # From here on, one vehicle's choice changes the prices
_STREAM_ROUNDS = 8
_LEAST_COST = 1e-5


@dataclass(frozen=True)
class Risks:
    """For some links."""

    mean_dbm: Floats
    unqualified: Floats
    """The chance, at the switchover."""
    lost: Floats
    """The chance that it is too weak to carry packets."""


@dataclass(frozen=True)
class Situation:
    """The links of the coming cycle, with each vehicle's cell and traffic."""

    tails: Ints
    """The directed links between vehicles, sorted by tail."""
    heads: Ints
    sidelinks: Risks
    cells: Ints
    uplinks: Risks
    rates_bps: Floats


def choose_ways(now: Situation, hop_limit: int, *, counts_airtime: bool = True) -> list[list[int]]:
    """For each vehicle, the vehicles of its path. Streams choose first, a few at a time."""
    count, rates_bps = len(now.cells), now.rates_bps
    ways = [[node] for node in range(count)]
    snr = 10 ** ((now.uplinks.mean_dbm - _UPLINK_NOISE_DBM) / 10)
    capacity_bps = _UPLINK_ELEMENTS_PER_S * np.clip(
        0.75 * np.log2(1 + snr), 0.1, _MOST_BITS_PER_ELEMENT
    )
    is_stream = (rates_bps >= _STREAM_BPS) & counts_airtime
    cell_load = np.bincount(now.cells, np.where(is_stream, 0, rates_bps) / capacity_bps).clip(
        0, 0.5
    )
    sending = np.zeros(count)
    weak_hop, weak_exit = _cost_of(now.sidelinks.unqualified), _cost_of(now.uplinks.unqualified)
    lost_hop, lost_exit = _cost_of(now.sidelinks.lost), _cost_of(now.uplinks.lost)

    def search(rate_bps: float) -> CheapestWays:
        if not (rate_bps and counts_airtime):
            return CheapestWays(now.tails, now.heads, weak_hop, weak_exit, hop_limit)
        # A receiver is deaf while it sends, and jammed while a neighbour does.
        busy = sending + np.bincount(now.heads, sending[now.tails], count)
        hop = _WEIGHT_OF_STRENGTH * weak_hop + lost_hop
        hop += _LOSS_PER_HOP + _LOSS_WHEN_BUSY * busy[now.heads]
        hop += _SIDELINK_PRICE * rate_bps / _POOL_BPS * (1 + 4 * busy[now.heads])
        share = rate_bps / capacity_bps
        airtime = _UPLINK_PRICE * share * (cell_load[now.cells] + share)
        exits = _WEIGHT_OF_STRENGTH * weak_exit + lost_exit + airtime
        return CheapestWays(now.tails, now.heads, hop, exits, hop_limit)

    (streams,) = np.nonzero(is_stream)
    streams = streams[np.argsort(-now.uplinks.mean_dbm[streams], kind="stable")]
    for group in filter(len, np.array_split(streams, _STREAM_ROUNDS)):
        found = search(rates_bps[group].mean())
        for node in group.tolist():
            way = ways[node] = found.way(node)
            cell_load[now.cells[way[-1]]] += min(1, rates_bps[node] / capacity_bps[way[-1]])
            for sender, _ in pairwise(way):
                sending[sender] += rates_bps[node] / _POOL_BPS
    for rate_bps in np.unique(rates_bps[~is_stream]):
        found = search(rate_bps)
        for node in np.flatnonzero((rates_bps == rate_bps) & ~is_stream).tolist():
            ways[node] = found.way(node)
    return ways


def _cost_of(chance: Floats) -> Floats:
    """These add up along a path as the chances of success multiply."""
    return _LEAST_COST - np.log1p(-np.minimum(chance, 1 - 1e-4))
