"""The cells of a radio map."""

import math
from typing import NamedTuple

import numpy as np

from cosim.base.arrays import Floats
from cosim.base.errors import InputError

USUAL_CELL_M = 4.0

_MARGIN_M = 20  # A net's bounds are those of its roads' centre lines
_MOST_VALUES = 50_000_000
_MOST_USUAL_VALUES = 10_000_000


class Grid(NamedTuple):
    """Square cells at one height."""

    west_m: float
    south_m: float
    cell_m: float
    columns: int
    rows: int
    height_m: float

    def list_centres_m(self) -> Floats:
        """x, y and height, row by row."""
        row, column = np.divmod(np.arange(self.rows * self.columns), self.columns)
        x_m, y_m = (np.array([column, row]) + 0.5) * self.cell_m + [[self.west_m], [self.south_m]]
        return np.column_stack([x_m, y_m, np.full(len(x_m), self.height_m)])


def cover(bounds_m: list[float], cell_m: float | None, height_m: float, sites: int) -> Grid:
    """Without `cell_m`, a large map gets larger cells than usual."""
    if not 0 < height_m <= 300:
        raise InputError(f"--height-m: {height_m:g} is no height. Give one above 0, up to 300.")
    west_m, south_m, east_m, north_m = bounds_m
    sides_m = np.array([east_m - west_m, north_m - south_m]) + 2 * _MARGIN_M
    area_m2 = sites * float(sides_m.prod())
    if cell_m is None:
        cell_m = max(USUAL_CELL_M, math.ceil(math.sqrt(area_m2 / _MOST_USUAL_VALUES)))
    if not (least_m := math.sqrt(area_m2 / _MOST_VALUES)) <= cell_m <= 1000:
        raise InputError(f"--cell-m: give {math.ceil(10 * least_m) / 10:g} to 1000 for this map.")
    columns, rows = np.ceil(sides_m / cell_m).astype(int).tolist()
    return Grid(west_m - _MARGIN_M, south_m - _MARGIN_M, float(cell_m), columns, rows, height_m)
