"""From the surveys of one cycle to the links of the next."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Bools, Floats, Ints
from pyrope.measured.beliefs import Belief, logistic
from pyrope.measured.priors import Prior, find_distances_m
from pyrope.motion import Vehicles
from pyrope.parameters import Parameters
from pyrope.topology import pairs_within

_NO_CELL_DBM = -120.0
_HANDOVER_DB = 3.0
_FADING_BIAS_DB = 0.6  # Of a mean that is taken in dB
_WEAKEST_LISTED_DBM = -86.0  # As ns3::RopeSurveyor has it
_MISSED_SHARE = 0.05  # Of sound links, in a survey: by a lost order, a collision or a full list
_CELL_NOISE_DB2 = 0.8
_NEIGHBOUR_AGE_S, _CELL_AGE_S = 0.12, 0.29  # When the survey leaves; the second is its filter's
_AUDIBLE_DBM = -95.0
_RANGE_DOUBT_M = 3.0
_SAMPLE_NOISE_DB2 = 20.0
_SURVEY_NOISE_DB2 = 1.0


class Surveys(NamedTuple):
    """The measurements of one cycle. Vehicles are numbered from 0, and the sites after them."""

    vehicles: Ints
    others: Ints
    strength_dbm: Floats
    samples: Ints
    is_serving: Bools

    def take(self, rows: Bools) -> "Surveys":
        """Only these."""
        return Surveys._make(column[rows] for column in self)


class Forecast(NamedTuple):
    """For some links."""

    at_switchover: Belief
    at_end: Belief
    """Of the cycle that the switchover begins."""
    unqualified: Floats
    """The chance, at the switchover."""

    def take(self, rows: np.ndarray) -> "Forecast":
        """Only these links."""
        return Forecast(
            self.at_switchover.take(rows), self.at_end.take(rows), self.unqualified[rows]
        )


class Links(NamedTuple):
    """Those of the coming cycle."""

    tails: Ints
    """The directed links between vehicles that can hear each other, sorted by tail and head."""
    heads: Ints
    sidelinks: Forecast
    cells: Ints
    uplinks: Forecast
    isolations_db: Floats
    """Vehicle, cell: how much weaker than its own it hears that one; infinite for its own."""


class _Memory(NamedTuple):
    """The sidelinks of the last cycle, at the time of its measurements."""

    ids: Ints
    position_m: Floats
    pairs: Ints
    """Rising, and made of the ids of both ends."""
    prior: Belief
    belief: Belief


class LinkForecaster:
    """Call `forecast` once a cycle. `lead_s` is from the surveys to the switchover."""

    def __init__(
        self, sites_m: Floats, prior: Prior, parameters: Parameters, lead_s: float
    ) -> None:
        self._sites_m, self._prior, self._parameters = sites_m, prior, parameters
        self._lead_s = lead_s
        self._memory: _Memory | None = None

    def forecast(
        self, ids: Ints, place: Callable[[float], Vehicles], surveys: Surveys, sent_lcms: Bools
    ) -> Links:
        """`place` gives the vehicles so long after the switchover. Their `ids` must rise."""
        later = place(0), place(self._parameters.cycle_s)
        is_cell = surveys.others >= len(ids)
        heard, cells_heard = surveys.take(~is_cell), surveys.take(is_cell)

        age_s = self._lead_s + _NEIGHBOUR_AGE_S
        then = place(-age_s)
        first, second, prior, belief = self._believe_sidelinks(ids, then, heard, sent_lcms)
        sidelinks = self._look_ahead(first, second, prior, belief, [then, *later], age_s)

        age_s = self._lead_s + _CELL_AGE_S
        then = place(-age_s)
        sites, measured_dbm = self._choose_cells(len(ids), cells_heard)
        vehicles = np.arange(len(ids))
        prior = self._prior.of_uplinks(then, sites)
        belief = prior.given(measured_dbm, np.full(len(ids), _CELL_NOISE_DB2))
        uplinks = self._look_ahead(vehicles, sites, prior, belief, [then, *later], age_s)

        tails, heads = np.append(first, second), np.append(second, first)
        order = np.lexsort((heads, tails))
        both_ways = sidelinks.take(np.tile(np.arange(len(first)), 2)[order])
        isolations_db = np.full((len(ids), len(self._sites_m)), np.inf)
        isolations_db[cells_heard.vehicles, cells_heard.others - len(ids)] = (
            measured_dbm[cells_heard.vehicles] - cells_heard.strength_dbm
        )
        cells = sites - len(ids)
        isolations_db[vehicles, cells] = np.inf
        return Links(tails[order], heads[order], both_ways, cells, uplinks, isolations_db)

    def _believe_sidelinks(
        self, ids: Ints, then: Vehicles, heard: Surveys, sent_lcms: Bools
    ) -> tuple[Ints, Ints, Belief, Belief]:
        """The audible pairs, with the prior and the belief of each when it was measured."""
        first, second = pairs_within(then.position_m, self._parameters.v2v_range_m)
        pairs = ids[first] << 32 | ids[second]
        prior = self._prior.of_sidelinks(then, first, second)
        belief = self._recall(ids, then, first, second, pairs, prior)

        lower, higher = np.sort([heard.vehicles, heard.others], axis=0)
        named = ids[lower] << 32 | ids[higher]
        is_in_range = np.isin(named, pairs)
        rows, weights = pairs.searchsorted(named[is_in_range]), heard.samples[is_in_range]
        samples = np.bincount(rows, weights, len(pairs))
        sums_dbm = np.bincount(rows, weights * heard.strength_dbm[is_in_range], len(pairs))
        is_heard, samples = samples > 0, samples.clip(1)
        is_silent = ~is_heard & (sent_lcms[first] | sent_lcms[second])
        silent = belief.given_silence(_WEAKEST_LISTED_DBM, _SAMPLE_NOISE_DB2, _MISSED_SHARE)
        belief = Belief(*np.where(is_silent, silent, belief)).given(
            sums_dbm / samples + _FADING_BIAS_DB,
            np.where(is_heard, _SAMPLE_NOISE_DB2 / samples + _SURVEY_NOISE_DB2, np.inf),
        )
        self._memory = _Memory(ids, then.position_m, pairs, prior, belief)
        (kept,) = np.nonzero(belief.mean_dbm > _AUDIBLE_DBM)
        return first[kept], second[kept], prior.take(kept), belief.take(kept)

    def _recall(
        self, ids: Ints, then: Vehicles, first: Ints, second: Ints, pairs: Ints, prior: Belief
    ) -> Belief:
        """The prior, with what is left of earlier measurements."""
        belief = Belief(prior.mean_dbm.copy(), prior.variance_db2.copy())
        if (memory := self._memory) is None or not len(memory.pairs):
            return belief
        old = memory.pairs.searchsorted(pairs).clip(max=len(memory.pairs) - 1)
        (rows,) = np.nonzero(memory.pairs[old] == pairs)
        before_m = memory.position_m[memory.ids.searchsorted(ids).clip(max=len(memory.ids) - 1)]
        ways_m = np.linalg.norm(then.position_m - before_m, axis=1)
        belief.mean_dbm[rows], belief.variance_db2[rows] = self._prior.sidelink_drift.carry(
            memory.belief.take(old[rows]),
            memory.prior.take(old[rows]),
            prior.take(rows),
            ways_m[first[rows]] + ways_m[second[rows]],
            self._parameters.cycle_s,
        )
        return belief

    @staticmethod
    def _choose_cells(count: int, heard: Surveys) -> tuple[Ints, Floats]:
        """The serving site, unless a handover is due, and its strength."""
        sites, measured_dbm = np.full(count, count), np.full(count, _NO_CELL_DBM)
        order = np.argsort(heard.strength_dbm + _HANDOVER_DB * heard.is_serving, kind="stable")
        vehicles, last = np.unique(heard.vehicles[order[::-1]], return_index=True)
        best = order[::-1][last]
        sites[vehicles], measured_dbm[vehicles] = heard.others[best], heard.strength_dbm[best]
        return sites, measured_dbm

    def _look_ahead(
        self,
        first: Ints,
        second: Ints,
        prior: Belief,
        belief: Belief,
        places: list[Vehicles],
        age_s: float,
    ) -> Forecast:
        """`places` are those of the measurement, the switchover and the cycle's end."""
        parameters, then = self._parameters, places[0]
        is_uplink = len(second) > 0 and second[0] >= len(then)
        drift = self._prior.uplink_drift if is_uplink else self._prior.sidelink_drift
        beliefs, farthest_m = [], np.zeros(len(first))
        for vehicles, elapsed_s in zip(
            places[1:], (age_s, age_s + parameters.cycle_s), strict=True
        ):
            ways_m = np.linalg.norm(vehicles.position_m - then.position_m, axis=1)
            ways_m = np.append(ways_m, np.zeros(len(self._sites_m)))
            after = (
                self._prior.of_uplinks(vehicles, second)
                if is_uplink
                else self._prior.of_sidelinks(vehicles, first, second)
            )
            moved_m = ways_m[first] + ways_m[second]
            beliefs.append(drift.carry(belief, prior, after, moved_m, elapsed_s))
            apart_m = find_distances_m(vehicles, self._sites_m, first, second)
            farthest_m = np.maximum(farthest_m, apart_m)
        range_m = parameters.v2i_range_m if is_uplink else parameters.v2v_range_m
        lasts = logistic((range_m - farthest_m) / _RANGE_DOUBT_M)
        is_strong = 1 - beliefs[0].chance_below(parameters.threshold_dbm)
        return Forecast(beliefs[0], beliefs[1], 1 - lasts * is_strong)
