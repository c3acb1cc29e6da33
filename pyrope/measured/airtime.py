"""What a link costs the default radios, in airtime and in packets. Fitted to their traces."""

from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats, Ints
from pyrope.measured.beliefs import logistic
from pyrope.measured.links import Forecast

POOL_BPS = 12e6  # Of payload, sent once, that would fill the sidelink's pool
_CELL_BPS = 10e6  # The same for a lone cell's uplink, from strong terminals
_TARGET_SNR_DB = 25.0  # Of the power control
_BLOCKS_PER_DB = 0.06  # The share more that each dB of interference takes

# How many times the least resource blocks a packet of 300 bytes takes, by the cell's strength.
_STRENGTHS_DBM = (-107, -100, -95, -91, -87, -83, -79, -73)
_BLOCK_FACTORS = (24, 9.0, 4.8, 2.6, 1.5, 1.15, 1.04, 1.0)
_HALVES_POWER_BPS = 540e3  # A terminal that sends more spreads its power over more blocks
_UPLINK_FAILS_DBM = -101.0

# The same for the downlink, whose power is not controlled.
_CELL_DOWN_BPS = 36e6
_DOWN_STRENGTHS_DBM = (-104, -96, -92, -88, -84, -80, -72, -56)
_DOWN_BLOCK_FACTORS = (24, 16, 8.8, 4.0, 2.0, 1.5, 1.3, 1.0)

_SIDELINK_FAILS_DBM = -93.0  # Half of the attempts, with no interference
# A stream's blocks fill the pool's width, so they need more strength and are hit more often.
_WIDE_BLOCK_DB, _WIDE_BLOCK_HITS, _WIDE_FROM_BPS = 5.0, 0.4, 1e6
_BIN_DB, _WEAKEST_BIN_DBM, _BINS = 4.0, -96.0, 16
_HALF_DUPLEX = 2.4  # A sender is deaf for the whole slot
_CROWDING = 0.7  # In a busy pool, sensing finds no free resource
_IN_TIME = 3  # Of HARQ's four attempts; the last comes late
_KNOCK_ON = 4.0  # Repeats cause repeats, and a relay that is given up sends its packets to a cell
_APART_DB = _BIN_DB * (np.arange(_BINS)[:, None] - np.arange(_BINS))


# By the bins of an interferer and of the wanted link: on the same subchannels, and by leakage.
_COLLIDES = 0.6 * logistic((_APART_DB + 5) / 3) + 1.6 * logistic((_APART_DB - 18) / 3)

_POINTS, WEIGHTS = np.array([-2.2, -0.8, 0.6]), np.tile([0.06, 0.29, 0.65], 2) / 2


def sample_strengths_dbm(links: Forecast, *, looks_ahead: bool = True) -> Floats:
    """Link, sample: points that stand for the whole cycle, with the `WEIGHTS`."""
    beliefs = links.at_switchover, links.at_end if looks_ahead else links.at_switchover
    return np.hstack([b.mean_dbm[:, None] + b.sigma_db[:, None] * _POINTS for b in beliefs])


def find_uplink_shares(strengths_dbm: Floats, rates_bps: Floats) -> Floats:
    """Terminal, sample: the share of its cell that each takes to send so much."""
    spread_db = 10 * np.log10(1 + rates_bps / _HALVES_POWER_BPS)
    factors = np.interp(strengths_dbm - spread_db[:, None], _STRENGTHS_DBM, _BLOCK_FACTORS)
    shares: Floats = factors * (rates_bps / _CELL_BPS)[:, None]
    return shares


def find_downlink_shares(strengths_dbm: Floats, rates_bps: Floats) -> Floats:
    """Terminal, sample: the share of its cell that each takes to receive so much."""
    factors = np.interp(strengths_dbm, _DOWN_STRENGTHS_DBM, _DOWN_BLOCK_FACTORS)
    shares: Floats = factors * (rates_bps / _CELL_DOWN_BPS)[:, None]
    return shares


def find_leaks(isolations_db: Floats) -> Floats:
    """Terminal, cell: by what exponent that cell's load would grow if it filled its own."""
    leaks: Floats = (
        _BLOCKS_PER_DB * 10 * np.log10(1 + 10 ** ((_TARGET_SNR_DB - isolations_db) / 10))
    )
    return leaks


def find_uplink_losses(strengths_dbm: Floats, shares: Floats) -> Floats:
    """The share of its packets that each terminal fails to send, by its weakness alone."""
    arrives = logistic((strengths_dbm - _UPLINK_FAILS_DBM) / 1.5) * logistic((0.9 - shares) / 0.08)
    losses: Floats = (1 - arrives) @ WEIGHTS
    return losses


class Hops(NamedTuple):
    """What one more packet meets, and does, on each link."""

    lost: Floats
    harm: Floats
    """The packets of others that it makes late."""


class Pool:
    """The sidelink's collisions. Of all the audible links, the usable are at `rows`."""

    def __init__(
        self, tails: Ints, heads: Ints, strengths_dbm: Floats, rows: Ints, count: int
    ) -> None:
        self._tails, self._heads, self._count = tails, heads, count
        bins = np.rint((strengths_dbm - _WEAKEST_BIN_DBM) / _BIN_DB).clip(0, _BINS - 1).astype(int)
        bins += heads[:, None] * _BINS
        self._heard_in, self._reach = bins[:, 2], logistic((strengths_dbm[:, 2] + 85) / 4)
        self._senders, self._receivers, self._bins = tails[rows], heads[rows], bins[rows]
        self._strengths_dbm = strengths_dbm[rows]
        self._decodes: dict[float, Floats] = {}
        self._attempts = np.full(len(rows), 1.15)

    def assess(self, flows_bps: Floats, rate_bps: float) -> Hops:
        """For a flow of this rate, when the usable links carry these."""
        (used,) = np.nonzero(flows_bps > 1)
        shares = flows_bps[used] / POOL_BPS
        sending = np.bincount(self._senders[used], shares * self._attempts[used], self._count)
        busy = np.bincount(self._heads, sending[self._tails] * self._reach, self._count)
        crowding = 1 + _CROWDING * busy[self._senders]
        heard = np.bincount(self._heard_in, sending[self._tails], self._count * _BINS)
        hits = (heard.reshape(-1, _BINS) @ _COLLIDES).ravel()[self._bins]
        hits -= 0.5 * sending[self._senders, None]  # No sender collides with itself
        hits = hits.clip(0) * crowding[:, None] + _HALF_DUPLEX * sending[self._receivers, None]
        width = min(1, rate_bps / _WIDE_FROM_BPS)
        failures = 1 - self._find_decoded(width) * np.exp(-hits * (1 + _WIDE_BLOCK_HITS * width))
        squares = failures * failures
        self._attempts = ((1 + failures) * (1 + squares)) @ WEIGHTS

        # How fast each used link's late packets rise with its hits, put on those who would hit it.
        failing = failures[used]
        frailty = shares[:, None] * _IN_TIME * squares[used] * (1 - failing) * WEIGHTS
        bins, crowded = self._bins[used].ravel(), (frailty * crowding[used, None]).ravel()
        wanted = np.bincount(bins, crowded, self._count * _BINS).reshape(-1, _BINS)
        harm = np.bincount(self._tails, (wanted @ _COLLIDES.T).ravel()[self._heard_in], self._count)
        deafness = np.bincount(self._receivers[used], frailty.sum(axis=1), self._count)
        harm = _KNOCK_ON * (harm + _HALF_DUPLEX * deafness)[self._senders] * self._attempts
        return Hops((squares * failures) @ WEIGHTS, harm)

    def _find_decoded(self, width: float) -> Floats:
        """Link, sample: the chance of an attempt with no interference."""
        fails_dbm = round(_SIDELINK_FAILS_DBM + _WIDE_BLOCK_DB * width)
        if fails_dbm not in self._decodes:
            self._decodes[fails_dbm] = logistic((self._strengths_dbm - fails_dbm) / 2.7)
        return self._decodes[fails_dbm]
