"""A trained model's two predictors, each loaded when a controller first asks for it."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TypeVar, cast

from cosim.base import fast_paths
from cosim.base.errors import InputError
from cosim.plugins.rope.keys import OWN, RopeControllerKeys
from cosim.plugins.rope.training.file_names import MOTION_WEIGHTS, ROWS, STRENGTH_WEIGHTS
from pyrope.arrays import Floats
from pyrope.motion import MotionModel, predict_constant_velocity, predict_kinematic
from pyrope.topology import StrengthModel

Loaded = TypeVar("Loaded")


class Predictors:
    """This is `cloud.known.models`."""

    def __init__(self, keys: RopeControllerKeys, model: Path | None, sites_m: Floats) -> None:
        self._keys, self._model, self._sites_m = keys, model, sites_m

    @cached_property
    def strength_model(self) -> StrengthModel:
        """As `controller.predictor` says."""
        # torch and scikit-learn each take seconds to load, which `direct` need not spend.
        if (kind := self._keys.kind_of_model) == OWN:
            from cosim.plugins.rope.own_predictor import OwnPredictor

            return self._load(
                ROWS, lambda file: OwnPredictor(self._keys.predictor, file, self._sites_m)
            )
        if kind == "capnet":
            from pyrope.capnet.model import CapNets

            nets = self._load(STRENGTH_WEIGHTS, CapNets.load)
            nets.is_native = fast_paths.is_on("native-net")
            return nets
        from pyrope.baselines import Baseline, Kind

        return self._load(STRENGTH_WEIGHTS, lambda file: Baseline.load(file, cast(Kind, kind)))

    @cached_property
    def motion_model(self) -> MotionModel:
        """As `controller.motion` says."""
        if self._keys.motion == "moda-style":
            from pyrope.moda.network import ModaStyle

            return self._load(MOTION_WEIGHTS, ModaStyle.load).predict
        is_steady = self._keys.motion == "constant-velocity"
        return predict_constant_velocity if is_steady else predict_kinematic

    def _load(self, name: str, load: Callable[[Path], Loaded]) -> Loaded:
        if self._model is None:
            raise ValueError("there is no model: set needs_model = True in the controller's class")
        try:
            return load(Path(self._model, name))
        except InputError:
            raise
        except ValueError as error:
            raise InputError(
                f"controller.model: {Path(self._model, name)}: {error}. Train it again."
            ) from error
