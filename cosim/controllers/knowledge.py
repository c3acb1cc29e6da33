"""What an operator knows without being told by a vehicle."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from cosim.errors import InputError
from cosim.learning.file_names import MOTION_WEIGHTS, SIGHT_WEIGHTS, STRENGTH_WEIGHTS
from cosim.maps.obstacles import Obstacle, read_obstacles
from cosim.scenario.keys import Controller
from pyrope.motion import MotionModel, predict_constant_velocity, predict_kinematic
from pyrope.topology import StrengthModel

if TYPE_CHECKING:
    from pyrope.sight.model import SightModel

Loaded = TypeVar("Loaded")


class Knowledge:
    def __init__(
        self,
        keys: Controller,
        base_stations_m: list[list[float]],
        density_level: int,
        seed: int,
        net_file: str,
        obstacles_file: str,
        model: str | None,
    ) -> None:
        self.parameters = keys.parameters
        self.base_stations_m = np.array(base_stations_m)
        self.density_level = density_level
        self.net_file = Path(net_file)
        self.random = np.random.default_rng([seed, 1])  # Not the stream that samples links
        self._keys, self._obstacles_file, self._model = keys, Path(obstacles_file), model

    @cached_property
    def obstacles(self) -> list[Obstacle]:
        return read_obstacles(self._obstacles_file)

    @cached_property
    def strength_model(self) -> StrengthModel:
        # torch and scikit-learn each take seconds to load, which `direct` need not spend.
        if (kind := self._keys.predictor) == "capnet":
            from pyrope.capnet.model import CapNets

            return self._load(STRENGTH_WEIGHTS, CapNets.load)
        from pyrope.baselines import Baseline

        return self._load(STRENGTH_WEIGHTS, lambda file: Baseline.load(file, kind))

    @cached_property
    def motion_model(self) -> MotionModel:
        if self._keys.motion == "moda-style":
            from pyrope.moda.network import ModaStyle

            return self._load(MOTION_WEIGHTS, ModaStyle.load).predict
        is_steady = self._keys.motion == "constant-velocity"
        return predict_constant_velocity if is_steady else predict_kinematic

    @cached_property
    def sight_model(self) -> "SightModel":
        from pyrope.sight.model import SightModel

        return self._load(SIGHT_WEIGHTS, SightModel.load)

    def _load(self, name: str, load: Callable[[Path], Loaded]) -> Loaded:
        if self._model is None:
            raise ValueError("there is no model: set needs_model = True in the controller's class")
        try:
            return load(Path(self._model, name))
        except ValueError as error:
            raise InputError(
                f"controller.model: {Path(self._model, name)}: {error}. Train it again."
            ) from error
