"""Buildings and foliage as outlines between two heights, and their file."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import shapely

Kind = Literal["building", "foliage"]

DEFAULT_HEIGHT_M: dict[Kind, float] = {"building": 15.0, "foliage": 12.0}


class Obstacle(NamedTuple):
    """An upright prism."""

    kind: Kind
    base_m: float
    top_m: float
    rings_m: list[list[list[float]]]
    """The outline, then its holes. The first corner is not repeated."""

    def polygon(self) -> shapely.Polygon:
        """Its outline on the ground."""
        return shapely.Polygon(self.rings_m[0], self.rings_m[1:])


def obstacles_of(
    kind: Kind, shape: shapely.Geometry, base_m: float, top_m: float
) -> Iterator[Obstacle]:
    """One for each part of the shape that has an area, once self-crossings are resolved."""
    snapped = shapely.set_precision(shapely.make_valid(shape), 0.01)
    for part in shapely.get_parts(shapely.get_parts(snapped)):
        if isinstance(part, shapely.Polygon) and part.area > 0:
            rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)]
            yield Obstacle(kind, base_m, top_m, [ring.round(2).tolist() for ring in rings])


def write_obstacles(file: Path, obstacles: list[Obstacle]) -> None:
    file.write_text(json.dumps(obstacles))


def read_obstacles(file: Path) -> list[Obstacle]:
    return [Obstacle(*fields) for fields in json.loads(file.read_bytes())]
