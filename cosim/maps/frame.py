"""Between degrees and the metres of a SUMO net."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyproj

from cosim.base.arrays import Floats


class BoundingBox(NamedTuple):
    """In degrees."""

    west: float
    south: float
    east: float
    north: float

    @property
    def sides_m(self) -> tuple[float, float]:
        """Roughly, from west to east and from south to north."""
        across = float(np.cos(np.radians(self.north)))
        return (self.east - self.west) * across * 111_000, (self.north - self.south) * 111_000

    def widened(self, margin_m: float) -> "BoundingBox":
        """By about that much on each side."""
        up = margin_m / 111_000
        across = up / np.cos(np.radians(self.north))
        edges = (self.west - across, self.south - up, self.east + across, self.north + up)
        return BoundingBox(*(round(float(edge), 7) for edge in edges))


@dataclass(frozen=True)
class Frame:
    """A projection in PROJ's words."""

    projection: str

    @classmethod
    def with_origin(cls, lon_deg: float, lat_deg: float) -> "Frame":
        """Metres east and north of a point. Unlike SUMO's default, it does not move when a road at
        the edge of the map changes.
        """
        return cls(f"+proj=tmerc +lat_0={lat_deg:.7f} +lon_0={lon_deg:.7f} +ellps=WGS84 +units=m")

    @cached_property
    def _proj(self) -> pyproj.Proj:
        return pyproj.Proj(self.projection)

    def to_metres(self, lon_lat_deg: Floats) -> Floats:
        """A row for each point."""
        lon_deg, lat_deg = lon_lat_deg.T
        return np.column_stack(self._proj(lon_deg, lat_deg))

    def to_degrees(self, points_m: Floats) -> Floats:
        """A row of longitude and latitude for each point."""
        x_m, y_m = points_m.T
        return np.column_stack(self._proj(x_m, y_m, inverse=True))
