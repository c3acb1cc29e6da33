"""A generated Midtown: the real grid's dimensions, with invented lots. It is no real place.

It is written as OpenStreetMap, so it takes the same way to a net as a real map does.
"""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from cosim.maps.frame import BoundingBox, Frame
from cosim.maps.osm.writer import OsmWriter, Tags
from cosim.scenario.map_keys import Grid

_FOOT_M = 0.3048
_FRAME = Frame.with_origin(-73.99, 40.745)

# Wall to wall, from the Commissioners' Plan of 1811 and the two avenues added later. West to east:
# Sixth, Fifth, Madison, Park, Lexington and Third, each with the length of the block east of it.
_AVENUES = [
    # width_ft, lanes (negative: southbound), two-way, block_ft
    (100, 4, False, 920),
    (100, -4, False, 420),
    (80, 3, False, 400),
    (140, 4, True, 405),
    (75, -3, False, 420),
    (100, 4, False, 610),
]
_BLOCK_DEPTH_M = 200 * _FOOT_M
_STREET_WIDTH_M = 60 * _FOOT_M
_WIDE_STREET_WIDTH_M = 100 * _FOOT_M
_STREETS_PER_WIDE_STREET = 8  # As from 34th to 42nd
_DIAGONAL_WIDTH_M = 80 * _FOOT_M
_DIAGONAL_WEST_PER_NORTH = 0.36  # Broadway passes one long block in about eleven streets
_EDGE_ROOM_M = 30  # So that a vehicle has road to enter on before the first junction
_LOT_FRONTAGES_M = [feet * _FOOT_M for feet in (25, 50, 50, 75, 100, 100, 150)]


@dataclass(frozen=True)
class _Road:
    line: shapely.LineString
    """Runs the way of the traffic."""
    width_m: float
    tags: Tags


def write_midtown(grid: Grid, file: Path) -> BoundingBox:
    """Returns the box whose south-west corner is the map's origin."""
    area = shapely.box(0, 0, grid.width_m, grid.height_m)
    avenues, streets = list(_avenues(grid)), list(_streets(grid))
    diagonal = _diagonal(avenues, streets, area)
    writer = OsmWriter()
    _write_roads(writer, [*avenues, *streets, diagonal])

    draw = random.Random(grid.seed)
    paved = shapely.union_all([_pavement(road) for road in [*avenues, *streets]])
    blocks = sorted(shapely.get_parts(area.difference(paved)), key=lambda block: block.bounds)
    east_of_second_avenue = shapely.Point(avenues[1].line.coords[0][0] + 60, grid.height_m / 6)
    park = min(blocks, key=east_of_second_avenue.distance)
    for block in blocks:
        if block is park:
            _write_park(writer, park.difference(_pavement(diagonal)), draw)
        else:
            _write_buildings(writer, block, _pavement(diagonal), draw)
    writer.write(file)
    corners_deg = _FRAME.to_degrees(np.array([[0, 0], [grid.width_m, grid.height_m]]))
    return BoundingBox(*corners_deg.round(7).ravel().tolist())


def _road(line: shapely.LineString, width_m: float, kind: str, lanes: int, two_way: bool) -> _Road:
    tags = {"highway": kind, "lanes": str(abs(lanes)), "oneway": "no" if two_way else "yes"}
    return _Road(line if lanes > 0 else line.reverse(), width_m, tags | {"maxspeed": "25 mph"})


def _pavement(road: _Road) -> shapely.Polygon:
    return road.line.buffer(road.width_m / 2, cap_style="square")


def _avenues(grid: Grid) -> Iterator[_Road]:
    wall_m = _EDGE_ROOM_M - 100 * _FOOT_M / 2
    for width_ft, lanes, two_way, block_ft in itertools.cycle(_AVENUES):
        x_m = wall_m + width_ft * _FOOT_M / 2
        if x_m > grid.width_m - _EDGE_ROOM_M:
            return
        line = shapely.LineString([(x_m, 0), (x_m, grid.height_m)])
        yield _road(line, width_ft * _FOOT_M, "primary", lanes, two_way)
        wall_m += (width_ft + block_ft) * _FOOT_M


def _streets(grid: Grid) -> Iterator[_Road]:
    wall_m = _EDGE_ROOM_M - _STREET_WIDTH_M / 2
    for number in itertools.count():
        wide = number % _STREETS_PER_WIDE_STREET == 5
        width_m = _WIDE_STREET_WIDTH_M if wide else _STREET_WIDTH_M
        y_m = wall_m + width_m / 2
        if y_m > grid.height_m - _EDGE_ROOM_M / 2:
            return
        line = shapely.LineString([(0, y_m), (grid.width_m, y_m)])
        if wide:
            yield _road(line, width_m, "secondary", 4, two_way=True)
        else:
            yield _road(line, width_m, "residential", -1 if number % 2 else 1, two_way=False)
        wall_m += width_m + _BLOCK_DEPTH_M


def _diagonal(avenues: list[_Road], streets: list[_Road], area: shapely.Polygon) -> _Road:
    """Like Broadway, it runs south and meets an avenue at a street, in one junction."""
    crossing = np.array(avenues[1].line.intersection(streets[0].line).coords[0])
    reach = np.array([-_DIAGONAL_WEST_PER_NORTH, 1]) * area.length
    north, south = sorted(
        shapely.LineString([crossing + reach, crossing - reach]).intersection(area).coords,
        key=lambda point: -point[1],
    )
    return _road(shapely.LineString([north, south]), _DIAGONAL_WIDTH_M, "secondary", 2, False)


def _write_roads(writer: OsmWriter, roads: list[_Road]) -> None:
    nodes: dict[tuple[float, float], int] = {}

    def node_at(point: shapely.Point, tags: Tags) -> int:
        place = (round(point.x, 2), round(point.y, 2))
        if place not in nodes:
            ((lon_deg, lat_deg),) = _FRAME.to_degrees(np.array([place]))
            nodes[place] = writer.add_node(lon_deg, lat_deg, tags)
        return nodes[place]

    for road in roads:
        crossings = [road.line.intersection(other.line) for other in roads if other is not road]
        signals = sorted((point for point in crossings if point), key=road.line.project)
        start, end = (node_at(shapely.Point(point), {}) for point in road.line.coords)
        between = [node_at(point, {"highway": "traffic_signals"}) for point in signals]
        writer.add_way(dict.fromkeys([start, *between, end]), road.tags)


def _write_buildings(
    writer: OsmWriter, block: shapely.Polygon, diagonal: shapely.Polygon, draw: random.Random
) -> None:
    """Two rows of lots, back to back. Wide lots and those on an avenue are built higher."""
    west_m, south_m, east_m, north_m = block.bounds
    half_depth_m = min(north_m - south_m, _BLOCK_DEPTH_M / 2)
    rows = (
        [(south_m, 1), (north_m, -1)] if north_m - south_m > 1.9 * half_depth_m else [(south_m, 1)]
    )
    for front_m, inwards in rows:
        left_m = west_m
        while left_m < east_m:
            right_m = left_m + draw.choice(_LOT_FRONTAGES_M)
            right_m = east_m if east_m - right_m < _LOT_FRONTAGES_M[0] else right_m
            on_avenue = left_m == west_m or right_m == east_m
            yard_m = 0 if on_avenue else draw.uniform(0, 0.2) * half_depth_m
            lot = shapely.box(left_m, front_m, right_m, front_m + inwards * (half_depth_m - yard_m))
            typical_m = (12 + 0.9 * (right_m - left_m)) * (1.6 if on_avenue else 1)
            height_m = min(250, max(4, typical_m * draw.lognormvariate(0, 0.5)))
            if on_avenue or draw.random() > 0.04:  # The rest are car parks
                tags = {"building": "yes", "height": f"{height_m:.1f}"}
                _write_outlines(writer, lot.difference(diagonal), tags)
            left_m = right_m


def _write_park(writer: OsmWriter, park: shapely.Polygon, draw: random.Random) -> None:
    _write_outlines(writer, park, {"leisure": "park"})
    west_m, south_m, east_m, north_m = park.bounds
    for _ in range(round(park.area / 1200)):
        centre = shapely.Point(draw.uniform(west_m, east_m), draw.uniform(south_m, north_m))
        grove = centre.buffer(draw.uniform(8, 16), quad_segs=3)
        _write_outlines(writer, grove.intersection(park), {"natural": "wood"})


def _write_outlines(writer: OsmWriter, shape: shapely.Geometry, tags: Tags) -> None:
    for polygon in shapely.get_parts(shape):
        if polygon.area > 20:
            corners_deg = _FRAME.to_degrees(np.array(polygon.exterior.coords[:-1]))
            nodes = [writer.add_node(lon, lat, {}) for lon, lat in corners_deg.tolist()]
            writer.add_way([*nodes, nodes[0]], tags)
