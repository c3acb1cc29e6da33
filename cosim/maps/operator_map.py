"""The map that an operator has on file: the true one, with outlines shifted and left out."""

from pathlib import Path

import numpy as np

from cosim.base.cache import cached
from cosim.base.hashing import hash_file
from cosim.maps.obstacles import Obstacle, read_obstacles, write_obstacles
from cosim.scenario.error_keys import Errors

_FILE = "obstacles.json"


def distort(obstacles: list[Obstacle], errors: Errors, seed: int) -> list[Obstacle]:
    """With one seed, a larger error shifts each outline the same way, and drops the same first."""
    draw = np.random.default_rng([seed, 2])  # Not the controller's own stream
    shifts_m = errors.map_shift_m * draw.standard_normal((len(obstacles), 2))
    is_kept = draw.permutation(len(obstacles)) >= round(errors.map_missing_ratio * len(obstacles))
    return [
        obstacle._replace(rings_m=[(ring + shift_m).tolist() for ring in obstacle.rings_m])
        for obstacle, shift_m, kept in zip(obstacles, shifts_m, is_kept, strict=True)
        if kept
    ]


def find_operator_map(true_file: Path, errors: Errors, seed: int) -> Path:
    if not errors.of_map:
        return true_file

    def build(folder: Path) -> None:
        write_obstacles(folder / _FILE, distort(read_obstacles(true_file), errors, seed))

    return cached("operator-maps", [hash_file(true_file), errors.of_map, seed], build) / _FILE
