"""Buildings that are mapped in parts, each with its own heights."""

from typing import NamedTuple

import shapely

_GAP_M = 0.5
_COVERED = 0.9


class Solid(NamedTuple):
    """A building or a part. Its `top_m` is 0 if its tags do not say."""

    shape: shapely.Geometry
    base_m: float
    top_m: float


def combine(outline: Solid, parts: list[Solid], default_m: float) -> list[Solid]:
    """Solids that do not overlap on the ground, since GEMV² adds up their areas.

    A part with no height has the outline's. Where no part stands, the outline does.
    """
    whole_m = outline.top_m or default_m
    standing: list[Solid] = []
    floating: list[Solid] = []
    for part in sorted(parts, key=lambda part: part.base_m):
        part = part._replace(top_m=part.top_m or max(whole_m, part.base_m + _GAP_M))
        below = [solid.shape for solid in standing if solid.top_m + _GAP_M >= part.base_m]
        if not any(other.base_m <= outline.base_m + _GAP_M for other in parts):
            below += [outline.shape] * (whole_m + _GAP_M >= part.base_m)
        rests = _share_covered(part.shape, below) >= _COVERED
        (standing if part.base_m <= outline.base_m + _GAP_M or rests else floating).append(part)

    solids, taken = [], shapely.Polygon()
    for part in sorted(standing, key=lambda part: -part.top_m):
        solids.append(Solid(part.shape.difference(taken), outline.base_m, part.top_m))
        taken = taken.union(part.shape)
    if standing and _share_covered(outline.shape, [taken]) >= _COVERED:
        whole_m = solids[-1].top_m  # The rest is slivers, and the outline has the greatest height
    open_below = shapely.union_all([part.shape for part in floating])
    rest = Solid(outline.shape.difference(taken).difference(open_below), outline.base_m, whole_m)
    return [solid for solid in (*solids, rest, *floating) if solid.top_m > solid.base_m]


def _share_covered(shape: shapely.Geometry, covers: list[shapely.Geometry]) -> float:
    covered_m2 = shape.intersection(shapely.union_all(covers)).area
    return float(covered_m2 / shape.area) if shape.area else 0.0
