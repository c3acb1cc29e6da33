"""The spread of a model's residuals, and the distance over which they are alike."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from cosim.base.arrays import Floats
from cosim.calibration.drive_test import BIN_M

_FARTHEST_M = 120
_MOST_BINS_A_CELL = 3000
_LEAST_PAIRS_A_LAG = 30
_LEAST_LAGS = 5


class Shadowing(NamedTuple):
    """An exponential covariance."""

    share: float
    """Of the residuals' variance. The rest differs from one bin to the next, as noise does."""
    decorrelation_m: float


def estimate_shadowing(bins: pd.DataFrame, residuals_db: Floats) -> Shadowing | None:
    """None if the bins are too few, or nothing is left to explain."""
    lags = _FARTHEST_M // BIN_M + 1
    sums, counts, distances_m = np.zeros((3, lags))
    for rows in bins.groupby("cell").indices.values():
        rows = rows[:_MOST_BINS_A_CELL]
        places_m = bins[["x_m", "y_m"]].to_numpy()[rows]
        first, second = KDTree(places_m).query_pairs(_FARTHEST_M, output_type="ndarray").T
        apart_m = np.hypot(*(places_m[first] - places_m[second]).T)
        lag = (apart_m // BIN_M).astype(int)
        sums += np.bincount(lag, residuals_db[rows[first]] * residuals_db[rows[second]], lags)
        distances_m += np.bincount(lag, apart_m, lags)
        counts += np.bincount(lag, minlength=lags)
    is_known = counts >= _LEAST_PAIRS_A_LAG
    if is_known.sum() < _LEAST_LAGS or residuals_db.std() < 0.1:
        return None
    correlation = sums[is_known] / counts[is_known] / residuals_db.var()
    lags_m = distances_m[is_known] / counts[is_known]
    found = least_squares(
        lambda x: x[0] * np.exp(-lags_m / x[1]) - correlation, [0.8, 30], bounds=([0, 1], [1, 500])
    )
    return Shadowing(*found.x.tolist())
