"""One policy for all vehicles: a weighted sum scores each resource, and a softmax draws one."""

import numpy as np

FEATURES = ("is reserved", "reserved RSRP", "RSSI", "RSSI of the slot", "unheard", "kept")


def describe(sensed):
    """For each slot and first subchannel: its features, and whether it is a candidate."""

    def scale(powers_dbm):
        return np.fmax(powers_dbm + 110, 0) / 30

    def widen(values):
        """The highest in the subchannels that the block would take."""
        return np.max([np.roll(values, -more, 1) for more in range(sensed.subchannels)], 0)

    seen = np.zeros((len(FEATURES) + 1, sensed.slots, sensed.pool_subchannels), np.float32)
    reserved_dbm, rssi = widen(sensed.reserved_dbm), scale(sensed.rssi_dbm)
    seen[0], seen[1], seen[2] = np.isfinite(reserved_dbm), scale(reserved_dbm), widen(rssi)
    seen[3], seen[4] = rssi.max(1, keepdims=True), sensed.unheard[:, None]
    if sensed.kept:
        seen[(5, *sensed.kept)] = 1
    seen[(-1, *sensed.candidates.T)] = 1
    return seen.reshape(len(seen), -1)


def find_chances(weights, seen):
    scores = np.where(seen[..., -1, :], np.float32(weights) @ seen[..., :-1, :], -np.inf)
    odds = np.exp(scores - scores.max(-1, keepdims=True))
    return odds / odds.sum(-1, keepdims=True)


def draw(chances, random):
    sums = chances.cumsum(-1, float)
    return (sums <= random.random((*sums.shape[:-1], 1)) * sums[..., -1:]).sum(-1)


class Learned:
    """The policy as a selector. It is asked for every packet, as it was in training."""

    def __init__(self, weights):
        self.weights = weights

    def select(self, sensed):
        action = draw(find_chances(self.weights, describe(sensed)), sensed.random)
        return sensed.choose(*divmod(action, sensed.pool_subchannels), uses=1, reserves_on=True)
