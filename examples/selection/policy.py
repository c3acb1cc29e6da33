"""One policy for all vehicles: a weighted sum scores each resource, and a softmax draws one."""

import numpy as np
from numpy.typing import ArrayLike

import cosim

FEATURES = ("is reserved", "reserved RSRP", "RSSI", "RSSI of the slot", "kept")


def describe(sensed: cosim.Sensed) -> np.ndarray:
    """For each slot and first subchannel: its features, and whether it is a candidate."""

    def scale(powers_dbm: np.ndarray) -> np.ndarray:
        return np.asarray(np.fmax(powers_dbm + 110, 0) / 30)

    def widen(values: np.ndarray) -> np.ndarray:
        """The highest in the subchannels that the block would take."""
        shifted = [np.roll(values, -more, 1) for more in range(sensed.subchannels)]
        return np.asarray(np.max(shifted, 0))

    seen = np.zeros((len(FEATURES) + 1, sensed.slots, sensed.pool_subchannels), np.float32)
    reserved_dbm, rssi = widen(sensed.reserved_dbm), scale(sensed.rssi_dbm)
    seen[0], seen[1], seen[2] = np.isfinite(reserved_dbm), scale(reserved_dbm), widen(rssi)
    seen[3] = rssi.max(1, keepdims=True)
    if sensed.kept:
        seen[(4, *sensed.kept)] = 1
    seen[(-1, *sensed.candidates.T)] = 1
    return seen.reshape(len(seen), -1)


def find_chances(weights: ArrayLike, seen: np.ndarray) -> np.ndarray:
    scores = np.where(seen[..., -1, :], np.asarray(weights, "f4") @ seen[..., :-1, :], -np.inf)
    odds = np.exp(scores - scores.max(-1, keepdims=True))
    return np.asarray(odds / odds.sum(-1, keepdims=True))


def draw(chances: np.ndarray, random: np.random.Generator) -> np.ndarray:
    sums = chances.cumsum(-1, float)
    return np.asarray((sums <= random.random((*sums.shape[:-1], 1)) * sums[..., -1:]).sum(-1))


class Learned:
    """The policy as a selector. It is asked for every packet, as it was in training."""

    def __init__(self, weights: list[float]) -> None:
        self.weights = weights

    def select(self, sensed: cosim.Sensed) -> cosim.Choice:
        action = int(draw(find_chances(self.weights, describe(sensed)), sensed.random))
        return sensed.choose(*divmod(action, sensed.pool_subchannels), uses=1, reserves_on=True)
