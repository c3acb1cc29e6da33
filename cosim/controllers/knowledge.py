"""What an operator knows without being told by a vehicle."""

from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cosim.base.units import to_ns
from cosim.maps.obstacles import Obstacle, read_obstacles
from cosim.scenario.keys import Controller
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry


class OperatorFiles(NamedTuple):
    """All of a run's inputs that the controller process is given."""

    base_stations_m: list[list[float]]
    density_level: int
    seed: int
    net_file: Path
    obstacles_file: Path
    model: Path | None


class Knowledge:
    """This is `cloud.known`.

    It has the scoring's `parameters`, `base_stations_m` (x, y and height), SUMO's `net_file`, the
    `density_level` from 0 to 2, `compute_ns` from a turn until its orders leave, and `random`, a
    NumPy generator that follows the seed.
    """

    def __init__(self, keys: Controller, files: OperatorFiles) -> None:
        self.parameters = keys.parameters
        self.base_stations_m = np.reshape(files.base_stations_m, (-1, 3))
        self.density_level = files.density_level
        self.compute_ns = to_ns(keys.compute_ms / 1000)
        self.net_file = files.net_file
        self.random = np.random.default_rng([files.seed, 1])  # Not the stream that samples links
        self._keys, self._files = keys, files

    @cached_property
    def obstacles(self) -> list[Obstacle]:
        """The buildings and the foliage, with the `errors` of its map."""
        return read_obstacles(self._files.obstacles_file)

    @cached_property
    def models(self) -> Any:
        """What holds the next three. They need `needs_model = True` in the controller's class."""
        if (models := registry().models) is None:
            raise ValueError("no installed plug-in has models")
        return resolve(models.load)(self._keys, self._files.model)

    @property
    def strength_model(self) -> Any:
        """Infers a link's strength from the place, height and speed of its ends."""
        return self.models.strength_model

    @property
    def motion_model(self) -> Any:
        """Predicts where vehicles will be, from their last reports."""
        return self.models.motion_model

    @property
    def sight_model(self) -> Any:
        """Infers a link's strength from what the map says is in its way."""
        return self.models.sight_model
