"""A selector: takes one of the resources in which the vehicle has measured the least power."""

import numpy as np

import cosim


class Quietest:
    """It draws from the quietest `share`, since its neighbours have measured much the same."""

    def __init__(self, share: float = 0.2) -> None:
        self.share = share

    def select(self, sensed: cosim.Sensed) -> cosim.Choice:
        slots, firsts = sensed.candidates.T
        power_mw = 10 ** (sensed.rssi_dbm / 10)
        sums_mw = sum(power_mw[slots, firsts + more] for more in range(sensed.subchannels))
        # A slot that it could not measure is NaN, and goes last.
        ranked = np.argsort(sums_mw * sensed.random.uniform(1, 1.001, len(slots)))
        place = ranked[sensed.random.integers(max(1, int(self.share * len(ranked))))]
        return sensed.choose(slots[place], firsts[place])
