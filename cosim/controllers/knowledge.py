"""What an operator knows without being told by a vehicle."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cosim.base.units import to_ns
from cosim.maps.obstacles import Obstacle, read_obstacles
from cosim.scenario.keys import Scenario
from cosim.scenario.registry import registry


class OperatorFiles(NamedTuple):
    """The files and places that the controller process is given."""

    base_stations_m: list[list[float]]
    net_file: Path
    obstacles_file: Path
    prepared: dict[str, Path]
    """By key: what plug-ins have made ready."""


class Knowledge:
    """This is `cloud.known`.

    It has `base_stations_m` (x, y and height), SUMO's `net_file`, the
    `density_level` from 0 to 2, `compute_ns` from a turn until its orders leave, and `random`, a
    NumPy generator that follows the seed.
    """

    def __init__(self, scenario: Scenario, files: OperatorFiles) -> None:
        self.base_stations_m = np.reshape(files.base_stations_m, (-1, 3))
        self.density_level = scenario.traffic.level
        self.compute_ns = to_ns(scenario.controller.compute_ms / 1000)
        self.net_file = files.net_file
        self.random = np.random.default_rng([scenario.seed, 1])  # Not the one that samples links
        self._scenario, self._files = scenario, files

    @cached_property
    def obstacles(self) -> list[Obstacle]:
        """The buildings and the foliage, with the `errors` of its map."""
        return read_obstacles(self._files.obstacles_file)

    def section(self, name: str) -> Any:
        """A plug-in's section of the scenario, with its keys as attributes."""
        if name not in registry().sections:
            raise ValueError(f"no plug-in has a section {name!r}")
        return getattr(self._scenario, name)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """What plug-ins add."""
