"""The belief in each link's strength: a Kalman filter over the distance that its ends move."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyrope.arrays import Floats

_LOGISTIC_PER_SIGMA = np.pi / np.sqrt(3)


def logistic(scores: Floats) -> Floats:
    chance: Floats = (1 + np.tanh(scores / 2)) / 2
    return chance


class Belief(NamedTuple):
    """A distribution for each link."""

    mean_dbm: Floats
    variance_db2: Floats

    @property
    def sigma_db(self) -> Floats:
        """The standard deviation."""
        return np.sqrt(self.variance_db2)

    def chance_below(self, level_dbm: float) -> Floats:
        """By the logistic distribution, whose tails allow for a corner or a lorry."""
        scores = _LOGISTIC_PER_SIGMA * (level_dbm - self.mean_dbm) / self.sigma_db
        return logistic(scores)

    def take(self, rows: np.ndarray) -> "Belief":
        """Only these links."""
        return Belief(self.mean_dbm[rows], self.variance_db2[rows])

    def given(self, measured_dbm: Floats, noise_db2: Floats) -> "Belief":
        """After a measurement of each. One with an infinite noise changes nothing."""
        gain = self.variance_db2 / (self.variance_db2 + noise_db2)
        return Belief(
            self.mean_dbm + gain * (measured_dbm - self.mean_dbm), self.variance_db2 * (1 - gain)
        )

    def given_silence(self, heard_from_dbm: float, noise_db2: float, missed: float) -> "Belief":
        """After none was reported: it was below that level, or else lost, with the chance `missed`.

        The result has the mean and the variance of that mixture.
        """
        from scipy.special import ndtr  # Slow to import

        spread_db = np.sqrt(self.variance_db2 + noise_db2)
        score = (heard_from_dbm - self.mean_dbm) / spread_db
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        pull = (1 - missed) * density / (missed + (1 - missed) * ndtr(score))
        gain_db = self.variance_db2 / spread_db
        return Belief(
            self.mean_dbm - gain_db * pull, self.variance_db2 - gain_db**2 * pull * (score + pull)
        )


@dataclass(frozen=True)
class Drift:
    """How a measurement loses its worth, and the prior takes over, as a link's ends move."""

    memory_m: float
    """After which the measurement counts 1/e."""
    follows_prior_after_m: float
    """Over less, a change of the prior is mostly the error of the reported places."""
    doubt_of_change: float
    """The variance of such a change, over its square."""
    standing_mps: float
    """What the other traffic does to a link, as a speed of its ends."""

    def carry(
        self, belief: Belief, before: Belief, after: Belief, moved_m: Floats, elapsed_s: float
    ) -> Belief:
        """To a later time, given the priors of both times and how far the two ends go in all."""
        moved_m = moved_m + self.standing_mps * elapsed_s
        kept = np.exp(-moved_m / self.memory_m)
        change_db = (after.mean_dbm - before.mean_dbm) * -np.expm1(
            -moved_m / self.follows_prior_after_m
        )
        return Belief(
            kept * (belief.mean_dbm + change_db) + (1 - kept) * after.mean_dbm,
            kept**2 * (belief.variance_db2 + self.doubt_of_change * change_db**2)
            + (1 - kept**2) * after.variance_db2,
        )
