"""Fits a model's shape on some sites, and predicts the others with it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from cosim.base.arrays import Floats, Ints
from cosim.calibration.models import Prior, Shape

ComputeLosses = Callable[[Shape, pd.DataFrame], Floats]

_MOST_FOLDS = 5
_MOST_BINS_A_FIT = 6000
# Neighbouring bins share their errors, so a tile counts as one sample of this spread.
_TILE_M = 100
_USUAL_ERROR_DB = 8
_STEP_SIGMAS = 0.05


class Fit(NamedTuple):
    """Of one model."""

    predicted_dbm: Floats
    """For each bin, with a shape that was fitted without its fold."""
    shapes_by_fold: list[dict[str, float]]
    shape: dict[str, float]
    """Fitted on all bins."""
    fitted_dbm: Floats
    """With that shape."""


def split_into_folds(bins: pd.DataFrame) -> Ints:
    """By site. A single site is split into its western and eastern bins."""
    sites = pd.factorize(bins.site, sort=True)[0]
    if sites.max() > 0:
        return np.asarray(sites % _MOST_FOLDS)
    return np.asarray(bins.x_m.rank(method="first") > len(bins) / 2, int)


def fit_model(
    compute: ComputeLosses, priors: dict[str, Prior], bins: pd.DataFrame, folds: Ints
) -> Fit:
    predicted_dbm, shapes = np.zeros(len(bins)), []
    for fold in np.unique(folds):
        is_held_out = folds == fold
        shapes.append(_fit_shape(compute, priors, bins[~is_held_out]))
        of_its_cells = bins.cell.isin(bins.cell[is_held_out]).to_numpy()
        of_fold_dbm = _predict_dbm(compute, shapes[-1], bins[of_its_cells])
        predicted_dbm[is_held_out] = of_fold_dbm[is_held_out[of_its_cells]]
    shape = _fit_shape(compute, priors, bins)
    return Fit(predicted_dbm, shapes, shape, _predict_dbm(compute, shape, bins))


def _predict_dbm(compute: ComputeLosses, shape: Shape, bins: pd.DataFrame) -> Floats:
    """With one offset for each cell, which stands for its power and for the receiver's gain."""
    loss_db = compute(shape, bins)
    offsets_dbm = (bins.measured_dbm + loss_db).groupby(bins.cell).transform("mean")
    return np.asarray(offsets_dbm - loss_db)


def _fit_shape(
    compute: ComputeLosses, priors: dict[str, Prior], bins: pd.DataFrame
) -> dict[str, float]:
    """The most probable shape, given the bins and the priors."""
    tiles = bins.groupby([bins.site, bins.x_m // _TILE_M, bins.y_m // _TILE_M]).ngroups
    bins = bins.iloc[:: math.ceil(len(bins) / _MOST_BINS_A_FIT)]
    weight = math.sqrt(tiles / len(bins)) / _USUAL_ERROR_DB
    mean, sigma, least, most = np.array(list(priors.values())).T

    def shape_of(values: Floats) -> dict[str, float]:
        return dict(zip(priors, np.clip(values, least, most).round(4).tolist(), strict=True))

    def list_errors(values: Floats) -> Floats:
        errors_db = bins.measured_dbm - _predict_dbm(compute, shape_of(values), bins)
        return np.append(weight * errors_db, (values - mean) / sigma)

    def differentiate(values: Floats) -> Floats:
        """In steps that span the kinks where one way takes over from another."""
        steps = _STEP_SIGMAS * sigma * np.where(values + _STEP_SIGMAS * sigma > most, -1, 1)
        here = list_errors(values)
        changes = [list_errors(values + step) - here for step in np.diag(steps)]
        return np.asarray(np.column_stack(changes) / steps)

    found = least_squares(
        list_errors, mean, differentiate, (least, most), x_scale=sigma, ftol=1e-3, max_nfev=15
    )
    return shape_of(found.x)
