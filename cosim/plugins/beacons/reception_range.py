"""The distance at which the PRR falls below 90 %, in a way that no thin bin can move."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.analysis.absent import Absent

BIN_M = 25

_PRR = 0.9
LEAST_EXPECTED = 100  # A PRR near 90 % is then known to within 3 points
_CLEARLY_SIGMAS = 3
_WIDEST_GAP_M = 3 * BIN_M  # Across more, a straight line misses the bend of the curve


class Range(NamedTuple):
    """The two are equal if the PRR never falls that far."""

    range_m: float | Absent
    farthest_m: float | None
    """To which there are enough samples."""


def find_range(curve: pd.DataFrame, last_m: float) -> Range:
    """`curve` is in bins of BIN_M, and nothing was counted beyond `last_m`."""
    middles_m, expected, prr = _pool(curve)
    if not len(prr):
        return Range(
            Absent(f"{curve.expected.sum():,} of the {LEAST_EXPECTED} samples needed"), None
        )
    farthest_m = min(float(last_m), float(middles_m[-1] + BIN_M / 2))
    sigmas = (_PRR - prr) / np.sqrt(_PRR * (1 - _PRR) / expected)
    # A dip that may be chance counts only if no stretch that starts with it makes up for it.
    surplus = np.append(0, np.cumsum((prr - _PRR) * expected))
    is_lasting = np.maximum.accumulate(surplus[::-1])[::-1][1:] < surplus[:-1]
    if not len(below := np.flatnonzero((sigmas > _CLEARLY_SIGMAS) | is_lasting)):
        return Range(farthest_m, farthest_m)
    first = below[0]
    above = np.flatnonzero(prr[:first] >= _PRR)[-1:]
    from_m, to_m = middles_m[above[0]] if len(above) else 0, middles_m[first]
    if to_m - from_m > _WIDEST_GAP_M:
        return Range(Absent(f"too few samples from {from_m:.0f} to {to_m:.0f} m"), farthest_m)
    if not len(above):
        return Range(0.0, farthest_m)
    pair = [first, above[0]]
    return Range(round(float(np.interp(_PRR, prr[pair], middles_m[pair])), 1), farthest_m)


def _pool(curve: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Joins each thin bin to those after it. A thin end is left out."""
    pools, sums = [], np.zeros(3)
    for row in curve.itertuples():
        sums += [(row.distance_m - BIN_M / 2) * row.expected, row.expected, row.received]
        if sums[1] >= LEAST_EXPECTED:
            pools.append([sums[0] / sums[1], sums[1], sums[2] / sums[1]])
            sums = np.zeros(3)
    middles_m, expected, prr = np.reshape(pools, (-1, 3)).T
    return middles_m, expected, prr
