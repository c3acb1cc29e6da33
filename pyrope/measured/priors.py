"""What is believed of a link before it is measured, and how long a measurement is worth more."""

from typing import Protocol

import numpy as np

from pyrope.arrays import Floats, Ints
from pyrope.measured.beliefs import Belief, Drift
from pyrope.motion import Vehicles
from pyrope.topology import Strength, StrengthModel

_SIGMA_OF_A_MEAN_DB = 8.0  # For a predictor that gives none


class Prior(Protocol):
    """Vehicles are numbered from 0, and the sites after them."""

    sidelink_drift: Drift
    uplink_drift: Drift

    def of_sidelinks(self, vehicles: Vehicles, first: Ints, second: Ints) -> Belief:
        """Between these pairs."""

    def of_uplinks(self, vehicles: Vehicles, sites: Ints) -> Belief:
        """Of each vehicle, to its site."""


class LearnedPrior:
    """CAPNet's, or that of another strength model."""

    sidelink_drift, uplink_drift = Drift(36, 6.3, 0.43, 0.4), Drift(45, 6, 0.13, 0.6)

    def __init__(self, model: StrengthModel, density_level: int) -> None:
        self._model, self._level = model, density_level

    def of_sidelinks(self, vehicles: Vehicles, first: Ints, second: Ints) -> Belief:
        """From the places, heights and speeds of both ends."""
        if not len(first):
            return Belief(np.empty(0), np.empty(0))
        return _to_belief(self._model.infer_v2v(vehicles.features(), first, second, self._level))

    def of_uplinks(self, vehicles: Vehicles, sites: Ints) -> Belief:
        """The model knows only the strongest site, which is mostly the serving one."""
        return _to_belief(self._model.infer_v2i(vehicles.features(), self._level))


class DistancePrior:
    """From a link's length alone. It is so vague that a measurement keeps its worth for long."""

    sidelink_drift, uplink_drift = Drift(320, 16, 0, 0.5), Drift(650, 24, 0, 0.6)

    def __init__(self, sites_m: Floats) -> None:
        self._sites_m = sites_m

    def of_sidelinks(self, vehicles: Vehicles, first: Ints, second: Ints) -> Belief:
        """By a log-distance law."""
        distances_m = find_distances_m(vehicles, self._sites_m, first, second)
        return Belief(-5 - 36 * np.log10(distances_m.clip(5)), np.full(len(first), 24.0**2))

    def of_uplinks(self, vehicles: Vehicles, sites: Ints) -> Belief:
        """By the same."""
        return self.of_sidelinks(vehicles, np.arange(len(sites)), sites)


def find_distances_m(vehicles: Vehicles, sites_m: Floats, first: Ints, second: Ints) -> Floats:
    x_m, y_m = np.vstack([vehicles.position_m, sites_m[:, :2]]).T
    distances_m: Floats = np.hypot(x_m[first] - x_m[second], y_m[first] - y_m[second])
    return distances_m


def _to_belief(strength: Strength) -> Belief:
    sigma_db = np.where(strength.sigma_db > 0, strength.sigma_db, _SIGMA_OF_A_MEAN_DB)
    return Belief(strength.mean_dbm, sigma_db**2)
