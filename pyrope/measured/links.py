"""From the surveys of one cycle to the links of the next."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Bools, Floats, Ints
from pyrope.measured.beliefs import Belief, Drift, logistic
from pyrope.motion import Vehicles
from pyrope.parameters import Parameters
from pyrope.topology import pairs_within

_NO_CELL_DBM = -120.0
_HANDOVER_DB = 3.0
_FADING_BIAS_DB = 0.6  # Of a mean that is taken in dB
_UNHEARD_DBM, _UNHEARD_NOISE_DB2 = -103.0, 100.0  # A link that no survey lists may still be sound
_CELL_NOISE_DB2 = 0.8
_NEIGHBOUR_AGE_S, _CELL_AGE_S = 0.12, 0.29  # When the survey leaves; the second is its filter's
_AUDIBLE_DBM = -95.0
_RANGE_DOUBT_M = 3.0
_SAMPLE_NOISE_DB2 = 20.0
_SIDELINK_DRIFT, _UPLINK_DRIFT = Drift(170, 7, 0.3, 0.6), Drift(360, 8, 0.3, 0.5)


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


class LinkForecaster:
    """`lead_s` is from the surveys to the switchover. With `has_lcms`, silence is evidence."""

    def __init__(
        self,
        sites_m: Floats,
        parameters: Parameters,
        lead_s: float,
        *,
        has_lcms: bool = True,
    ) -> None:
        self._sites_m, self._parameters = sites_m, parameters
        self._lead_s, self._has_lcms = lead_s, has_lcms

    def forecast(self, ids: Ints, place: Callable[[float], Vehicles], surveys: Surveys) -> Links:
        """`place` gives the vehicles so long after the switchover. Their `ids` must rise."""
        later = place(0), place(self._parameters.cycle_s)
        is_cell = surveys.others >= len(ids)
        heard, cells_heard = surveys.take(~is_cell), surveys.take(is_cell)

        age_s = self._lead_s + _NEIGHBOUR_AGE_S
        then = place(-age_s)
        first, second, prior, belief = self._believe_sidelinks(ids, then, heard)
        sidelinks = self._look_ahead(first, second, prior, belief, [then, *later], age_s)

        age_s = self._lead_s + _CELL_AGE_S
        then = place(-age_s)
        sites, measured_dbm = self._choose_cells(len(ids), cells_heard)
        vehicles = np.arange(len(ids))
        prior = self._foresee(then, vehicles, sites)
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

    def _foresee(self, vehicles: Vehicles, first: Ints, second: Ints) -> Belief:
        """The prior of links, from their length alone. A map did no better."""
        distances_m = _distances_m(vehicles, self._sites_m, first, second)
        return Belief(-5 - 36 * np.log10(distances_m.clip(5)), np.full(len(first), 24.0**2))

    def _believe_sidelinks(
        self, ids: Ints, then: Vehicles, heard: Surveys
    ) -> tuple[Ints, Ints, Belief, Belief]:
        """The audible pairs, with the prior and the belief of each when it was measured."""
        count = len(ids)
        first, second = pairs_within(then.position_m, self._parameters.v2v_range_m)
        prior = belief = self._foresee(then, first, second)

        lower, higher = np.sort([heard.vehicles, heard.others], axis=0)
        pairs, named = first * count + second, lower * count + higher
        is_in_range = np.isin(named, pairs)
        rows, weights = pairs.searchsorted(named[is_in_range]), heard.samples[is_in_range]
        samples = np.bincount(rows, weights, len(pairs))
        sums_dbm = np.bincount(rows, weights * heard.strength_dbm[is_in_range], len(pairs))
        is_heard, samples = samples > 0, samples.clip(1)
        belief = belief.given(
            np.where(
                is_heard,
                sums_dbm / samples + _FADING_BIAS_DB,
                np.minimum(belief.mean_dbm, _UNHEARD_DBM),
            ),
            np.where(
                is_heard,
                _SAMPLE_NOISE_DB2 / samples,
                _UNHEARD_NOISE_DB2 if self._has_lcms else np.inf,
            ),
        )
        (kept,) = np.nonzero(belief.mean_dbm > _AUDIBLE_DBM)
        return first[kept], second[kept], prior.take(kept), belief.take(kept)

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
        drift = _UPLINK_DRIFT if is_uplink else _SIDELINK_DRIFT
        beliefs, farthest_m = [], np.zeros(len(first))
        for vehicles, elapsed_s in zip(
            places[1:], (age_s, age_s + parameters.cycle_s), strict=True
        ):
            ways_m = np.linalg.norm(vehicles.position_m - then.position_m, axis=1)
            ways_m = np.append(ways_m, np.zeros(len(self._sites_m)))
            after = self._foresee(vehicles, first, second)
            moved_m = ways_m[first] + ways_m[second]
            beliefs.append(drift.carry(belief, prior, after, moved_m, elapsed_s))
            apart_m = _distances_m(vehicles, self._sites_m, first, second)
            farthest_m = np.maximum(farthest_m, apart_m)
        range_m = parameters.v2i_range_m if is_uplink else parameters.v2v_range_m
        lasts = logistic((range_m - farthest_m) / _RANGE_DOUBT_M)
        is_strong = 1 - beliefs[0].chance_below(parameters.threshold_dbm)
        return Forecast(beliefs[0], beliefs[1], 1 - lasts * is_strong)


def _distances_m(vehicles: Vehicles, sites_m: Floats, first: Ints, second: Ints) -> Floats:
    x_m, y_m = np.vstack([vehicles.position_m, sites_m[:, :2]]).T
    distances_m: Floats = np.hypot(x_m[first] - x_m[second], y_m[first] - y_m[second])
    return distances_m
