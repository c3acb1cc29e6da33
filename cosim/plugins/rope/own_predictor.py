"""A user's predictor in CAPNet's place. docs/how-to/rope-parts.md has its contract."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cosim.base.errors import InputError
from cosim.plugins.rope.training.cards import FEATURE_COLUMNS
from cosim.scenario.user_classes import load_class
from cosim.scenario.user_code import blamed
from pyrope import evaluation
from pyrope.arrays import Floats, Ints
from pyrope.stored import read_arrays
from pyrope.topology import Strength

KEY = "controller.predictor"


def load_predictor_class(reference: str) -> Any:
    load_class(KEY, reference, "links", "fit")
    return load_class(KEY, reference, "links", "predict")


class OwnPredictor:
    """Two of the user's class, each fitted on one kind of link."""

    def __init__(self, reference: str, rows_file: Path, sites_m: Floats) -> None:
        kind, self._sites_m, self._fitted = load_predictor_class(reference), sites_m, {}
        with read_arrays(rows_file, "rows") as (arrays, _):
            self._tests = {link: arrays[f"{link}_test"] for link in FEATURE_COLUMNS}
            training = {link: arrays[f"{link}_train"] for link in FEATURE_COLUMNS}
        for link, rows in training.items():
            links = self._describe(link, rows[:, :-2], rows[:, -1].astype(int))
            with blamed(KEY, logs_traceback=False):
                self._fitted[link] = kind()
                self._fitted[link].fit(links.assign(rss_dbm=rows[:, -2]))

    def score(self) -> dict[str, Any]:
        """On the rows that CAPNet was scored on."""
        tests = {link: (rows[:, :-1], rows[:, -1]) for link, rows in self._tests.items()}
        return evaluation.score_model(self, tests)

    def infer_v2i(self, features: Floats, density_level: int) -> Strength:
        """Each vehicle's direct link."""
        return self._predict("v2i", features, density_level)

    def infer_v2v(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Strength:
        """The links between these rows of `features`."""
        return self._predict("v2v", np.hstack([features[first], features[second]]), density_level)

    def infer_v2v_means(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Floats:
        """Only μ of those links."""
        return self.infer_v2v(features, first, second, density_level).mean_dbm

    def _describe(self, link: str, features: Floats, levels: Ints | int) -> pd.DataFrame:
        others_m = self._sites_m[:, :2] if link == "v2i" else features[:, None, 4:6]
        distances_m = np.linalg.norm(features[:, None, :2] - others_m, axis=2).min(axis=1)
        links = pd.DataFrame(features.astype(float), columns=FEATURE_COLUMNS[link])
        return links.assign(distance_m=distances_m, density_level=levels)

    def _predict(self, link: str, features: Floats, level: int) -> Strength:
        if not (count := len(features)):
            return Strength(np.empty(0), np.empty(0))
        with blamed(KEY, logs_traceback=False):
            answer = self._fitted[link].predict(self._describe(link, features, level))
        try:
            # Two links' means are no mean and σ.
            mean_dbm, sigma_db = answer if isinstance(answer, tuple) else ()
            strength = Strength(
                *(
                    np.broadcast_to(np.asarray(part, float), count).copy()
                    for part in (mean_dbm, sigma_db)
                )
            )
        except (TypeError, ValueError):
            raise InputError(
                f"{KEY}: predict must return (mean_dbm, sigma_db), each one number or one for "
                f"each of the {count} links."
            ) from None
        if not (np.isfinite(strength).all() and (strength.sigma_db >= 0).all()):
            raise InputError(
                f"{KEY}: predict gave NaN, infinity or a negative σ. For no signal, give -110 dBm."
            )
        return strength
