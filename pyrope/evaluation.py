"""How well a strength model predicts links that it has not seen, and how well it warns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyrope.arrays import Bools, Floats, Ints
from pyrope.topology import Strength, StrengthModel

_FEATURES = 4
_THRESHOLDS_DBM = list(range(-95, -59))


def score_model(model: StrengthModel, tests: Mapping[str, tuple[Floats, Ints]]) -> dict[str, Any]:
    """For `v2i` and `v2v`: rows of features and then the strength, and their density levels."""
    scores: dict[str, Any] = {"test": {}}
    for link, (rows, levels) in tests.items():
        predicted = infer_rows(model, rows[:, :-1], levels.astype(np.int64))
        scores["test"][link] = score_strength(predicted, rows[:, -1])
        if link == "v2i":
            scores["warnings"] = score_warnings(predicted, rows[:, -1])
    return scores


def infer_rows(model: StrengthModel, features: Floats, density_levels: Ints) -> Strength:
    """For rows of one vehicle's features, or of two."""
    mean_dbm, sigma_db = np.empty((2, len(features)))
    for level in np.unique(density_levels).tolist():
        rows = density_levels == level
        vehicles = features[rows].reshape(-1, _FEATURES)
        if features.shape[1] == _FEATURES:
            strength = model.infer_v2i(vehicles, level)
        else:
            first = np.arange(0, len(vehicles), 2)
            strength = model.infer_v2v(vehicles, first, first + 1, level)
        mean_dbm[rows], sigma_db[rows] = strength
    return Strength(mean_dbm, sigma_db)


def score_strength(predicted: Strength, true_dbm: Floats) -> dict[str, Any]:
    error_db = np.abs(predicted.mean_dbm - true_dbm)
    return {
        "rows": len(true_dbm),
        "rmse_db": float(np.sqrt(np.mean(error_db**2))),
        "mae_db": float(error_db.mean()),
        "within_sigma_ratio": float(np.mean(error_db <= predicted.sigma_db)),
    }


def score_warnings(predicted: Strength, true_dbm: Floats) -> dict[str, list[Any]]:
    """At each threshold: the share warned of the links that fail, and of those that do not."""

    def share(warned: Bools) -> float | None:
        return round(float(warned.mean()), 5) if len(warned) else None

    low_dbm = predicted.mean_dbm - predicted.sigma_db
    return {
        "threshold_dbm": _THRESHOLDS_DBM,
        "recall": [share(low_dbm[true_dbm <= at] <= at) for at in _THRESHOLDS_DBM],
        "false_alarm_ratio": [share(low_dbm[true_dbm > at] <= at) for at in _THRESHOLDS_DBM],
    }
