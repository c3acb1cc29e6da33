"""Fits a model's shape on some sites, and predicts the others with it; and places each site."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from cosim.base.arrays import Floats, Ints
from cosim.calibration.models import Prior, Shape, Shifts

ComputeLosses = Callable[[Shape, Shifts, pd.DataFrame], Floats]

_MOST_FOLDS = 5
_MOST_BINS_A_FIT = 6000
# Neighbouring bins share their errors, so a tile counts as one sample of this spread.
_TILE_M = 100
_USUAL_ERROR_DB = 8
_STEP_SIGMAS = 0.05
_SHIFT_SIGMAS_M = np.array([20.0, 20.0, 5.0])  # Of a site that was placed from a map, by eye


class Fit(NamedTuple):
    """Of one model."""

    predicted_dbm: Floats
    """For each bin, with a shape that was fitted without its fold."""
    shapes_by_fold: list[dict[str, float]]
    shape: dict[str, float]
    """Fitted on all bins."""
    shifts_m: dict[str, list[float]]
    """Likewise."""
    fitted_dbm: Floats
    """With those."""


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
    is_black = ((bins.x_m // _TILE_M + bins.y_m // _TILE_M) % 2 == 0).to_numpy()
    for fold in np.unique(folds):
        is_held_out = folds == fold
        shapes.append(_fit_shape(compute, priors, {}, bins[~is_held_out]))
        # No other site tells where this one is, so its tiles do for each other, as on a chessboard.
        of_its_cells = bins.cell.isin(bins.cell[is_held_out]).to_numpy()
        loss_db = np.zeros(len(bins))
        for is_hidden in (of_its_cells & is_black, of_its_cells & ~is_black):
            shifts_m = _fit_shifts(compute, shapes[-1], bins[of_its_cells & ~is_hidden])
            if is_hidden.any():
                loss_db[is_hidden] = compute(shapes[-1], shifts_m, bins[is_hidden])
        predicted_dbm[is_held_out] = _offset_dbm(loss_db, bins)[is_held_out]
    shifts_m = _fit_shifts(compute, _fit_shape(compute, priors, {}, bins), bins)
    shape = _fit_shape(compute, priors, shifts_m, bins)
    fitted_dbm = _offset_dbm(compute(shape, shifts_m, bins), bins)
    return Fit(predicted_dbm, shapes, shape, shifts_m, fitted_dbm)


def _offset_dbm(loss_db: Floats, bins: pd.DataFrame) -> Floats:
    """With one offset for each cell, which stands for its power and for the receiver's gain."""
    offsets_dbm = (bins.measured_dbm + loss_db).groupby(bins.cell).transform("mean")
    return np.asarray(offsets_dbm - loss_db)


def _weigh_errors(compute: ComputeLosses, bins: pd.DataFrame) -> Callable[[Shape, Shifts], Floats]:
    """Their squares add up as those of independent standard normal values would."""
    tiles = bins.groupby([bins.site, bins.x_m // _TILE_M, bins.y_m // _TILE_M]).ngroups
    bins = bins.iloc[:: math.ceil(len(bins) / _MOST_BINS_A_FIT)]
    weight = math.sqrt(tiles / len(bins)) / _USUAL_ERROR_DB

    def list_errors(shape: Shape, shifts_m: Shifts) -> Floats:
        predicted_dbm = _offset_dbm(compute(shape, shifts_m, bins), bins)
        return np.asarray(weight * (bins.measured_dbm - predicted_dbm))

    return list_errors


def _fit_shifts(compute: ComputeLosses, shape: Shape, bins: pd.DataFrame) -> dict[str, list[float]]:
    return {site: _fit_shift(compute, shape, site, rows) for site, rows in bins.groupby("site")}


def _fit_shift(compute: ComputeLosses, shape: Shape, site: str, bins: pd.DataFrame) -> list[float]:
    """In ever smaller steps along each axis, since every shadow makes a local minimum."""
    errors_of = _weigh_errors(compute, bins)

    @cache
    def cost(sigmas: tuple[float, ...]) -> float:
        errors = errors_of(shape, {site: (_SHIFT_SIGMAS_M * sigmas).tolist()})
        return float(errors @ errors + np.dot(sigmas, sigmas))

    best: tuple[float, ...] = (0.0, 0.0, 0.0)
    for step in (1, 1, 0.5, 0.25):
        for axis in step * np.eye(3):
            best = min((best, tuple(best + axis), tuple(best - axis)), key=cost)
    return list((_SHIFT_SIGMAS_M * best).tolist())


def _fit_shape(
    compute: ComputeLosses, priors: dict[str, Prior], shifts_m: Shifts, bins: pd.DataFrame
) -> dict[str, float]:
    """The most probable shape, given the bins and the priors."""
    errors_of = _weigh_errors(compute, bins)
    mean, sigma, least, most = np.array(list(priors.values())).T

    def shape_of(values: Floats) -> dict[str, float]:
        return dict(zip(priors, np.clip(values, least, most).round(4).tolist(), strict=True))

    def list_errors(values: Floats) -> Floats:
        return np.append(errors_of(shape_of(values), shifts_m), (values - mean) / sigma)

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
