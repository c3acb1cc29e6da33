"""Which vehicles have radios."""

import numpy as np

from cosim.scenario.keys import Scenario


def are_equipped(scenario: Scenario, states: np.ndarray) -> np.ndarray:
    """By SUMO's id and the seed. A higher ratio equips the same vehicles, and more."""
    ratio = scenario.traffic.equipped_ratio
    if ratio == 1:
        return np.ones(len(states), bool)
    # The keys are hashes, and an odd factor that is drawn by the seed shuffles their top bits.
    factor = np.random.default_rng(scenario.seed).integers(2**64, dtype=np.uint64) | np.uint64(1)
    return np.asarray((states["key"] * factor >> np.uint64(11)) < ratio * 2**53)
