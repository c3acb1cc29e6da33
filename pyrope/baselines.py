"""The paper's two other strength predictors: nearest neighbours and a decision tree.

They take the explicit features alone, and give no σ. A file holds the training rows and the tuned
settings, and loading fits again, because scikit-learn's own files are pickles.
"""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any, Literal

import numpy as np
from sklearn.neighbors import KNeighborsRegressor
from sklearn.tree import DecisionTreeRegressor

from pyrope.arrays import Floats, Ints
from pyrope.stored import read_arrays, write_arrays
from pyrope.topology import Strength

Kind = Literal["knn", "tree"]
Settings = dict[str, Any]

_FEATURES = 4
_MOST_VALIDATION_ROWS = 20_000
# A metre of antenna height, and a metre per second, count as so many metres of distance.
_KNN_SCALES = list(product((2.0, 20.0), (0.0, 0.3, 1.0)))
_KNN_COUNTS = (3, 5, 10, 20, 40, 80, 160)
_TREE_LEAF_ROWS = (3, 6, 12, 25, 50, 100, 200)

TUNING_ROUNDS = {"knn": len(_KNN_SCALES), "tree": len(_TREE_LEAF_ROWS)}


def _in_order(features: Floats) -> Floats:
    """For pairs, the lesser vehicle first, so that (a, b) equals (b, a)."""
    if features.shape[1] == _FEATURES:
        return features
    gaps = features[:, :_FEATURES] - features[:, _FEATURES:]
    swapped = gaps[np.arange(len(gaps)), (gaps != 0).argmax(axis=1)] > 0
    return np.where(swapped[:, None], np.roll(features, _FEATURES, axis=1), features)


class Regressor:
    """For one kind of link. `rows` are the features, then the strength."""

    def __init__(self, kind: Kind, rows: Floats, settings: Settings) -> None:
        self.rows, self.settings = rows, settings
        # The tree works in single precision, which cannot hold raw UTM coordinates.
        self._origin = np.tile([*rows[:, :2].min(axis=0), 0, 0], rows.shape[1] // _FEATURES)
        scales = [1, 1, settings.get("height_scale", 1), settings.get("speed_scale", 1)]
        self._scales = np.tile(scales, rows.shape[1] // _FEATURES)
        if kind == "knn":
            self.fitted = KNeighborsRegressor(min(settings["neighbours"], len(rows)))
        else:
            self.fitted = DecisionTreeRegressor(
                min_samples_leaf=settings["leaf_rows"], random_state=0
            )
        self.fitted.fit(self.prepare(rows[:, :-1]), rows[:, -1])

    def prepare(self, features: Floats) -> Floats:
        """Shifted and scaled as in the fit."""
        prepared: Floats = (_in_order(features) - self._origin) * self._scales
        return prepared

    def infer(self, features: Floats) -> Strength:
        """With a σ of 0."""
        mean_dbm = self.fitted.predict(self.prepare(features)) if len(features) else np.empty(0)
        return Strength(mean_dbm, np.zeros(len(features)))


def tune(
    kind: Kind, training: Floats, validation: Floats, advance: Callable[[int], None]
) -> Regressor:
    """With the settings whose squared error on the validation rows is least."""
    validation = validation[:: 1 + len(validation) // _MOST_VALIDATION_ROWS]
    features, true_dbm = validation[:, :-1], validation[:, -1]
    tried: list[tuple[float, Settings]] = []
    for leaf_rows in _TREE_LEAF_ROWS if kind == "tree" else ():
        settings: Settings = {"leaf_rows": leaf_rows}
        mean_dbm = Regressor(kind, training, settings).infer(features).mean_dbm
        tried.append((float(np.mean((mean_dbm - true_dbm) ** 2)), settings))
        advance(1)
    for height_scale, speed_scale in _KNN_SCALES if kind == "knn" else ():
        settings = {"height_scale": height_scale, "speed_scale": speed_scale}
        widest = Regressor(kind, training, settings | {"neighbours": max(_KNN_COUNTS)})
        nearest = widest.fitted.kneighbors(widest.prepare(features), return_distance=False)
        for count in _KNN_COUNTS:
            mean_dbm = training[nearest[:, :count], -1].mean(axis=1)
            tried.append((np.mean((mean_dbm - true_dbm) ** 2), settings | {"neighbours": count}))
        advance(1)
    return Regressor(kind, training, min(tried, key=lambda trial: trial[0])[1])


class Baseline:
    """Stands in for both CAPNets."""

    def __init__(self, kind: Kind, v2i: Regressor, v2v: Regressor) -> None:
        self.kind, self.v2i, self.v2v = kind, v2i, v2v

    def infer_v2i(self, features: Floats, density_level: int) -> Strength:
        """The density is not used."""
        return self.v2i.infer(features)

    def infer_v2v(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Strength:
        """The density is not used."""
        return self.v2v.infer(np.hstack([features[first], features[second]]))

    def infer_v2v_means(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Floats:
        """Only μ of those links."""
        return self.infer_v2v(features, first, second, density_level).mean_dbm

    def save(self, file: Path) -> None:
        """The training rows and the settings."""
        arrays = {"v2i": self.v2i.rows, "v2v": self.v2v.rows}
        write_arrays(file, self.kind, arrays, {"v2i": self.v2i.settings, "v2v": self.v2v.settings})

    @classmethod
    def load(cls, file: Path, kind: Kind) -> "Baseline":
        """Raises ValueError for a file that `save` did not write for this kind."""
        with read_arrays(file, kind) as (rows, settings):
            return cls(kind, *(Regressor(kind, rows[n], settings[n]) for n in ("v2i", "v2v")))
