"""Puts a scenario's base stations and roadside units on its map."""

from collections.abc import Sequence

import numpy as np
import shapely

from cosim.base.errors import InputError
from cosim.maps.city import City
from cosim.maps.obstacles import read_obstacles
from cosim.scenario.keys import Scenario
from cosim.scenario.site_keys import BaseStation, Site

_FARTHEST_FROM_A_ROAD_M = 400

Position = list[float]
"""x, y and height, in metres."""


def place_base_stations(stations: list[BaseStation] | None, city: City) -> list[Position]:
    if stations is None:
        return _at_quarter_points(city)
    return place_sites("base_stations", stations, city)


def place_sites(key: str, sites: Sequence[Site], city: City) -> list[Position]:
    """`key` is that of their list, for errors."""
    if not sites:
        return []
    positions = _locate(key, sites, city)
    west_m, south_m, east_m, north_m = city.outline.bounds_m
    roads = shapely.MultiPoint([(west_m, south_m), (east_m, north_m)]).envelope
    buildings = [o for o in read_obstacles(city.obstacles_file) if o.kind == "building"]
    outlines = shapely.STRtree([building.polygon() for building in buildings])

    for index, (x_m, y_m, height_m) in enumerate(positions):
        point = shapely.Point(x_m, y_m)
        where = f"{key}.{index}: ({x_m:.0f}, {y_m:.0f}) m"
        if not roads.distance(point) <= _FARTHEST_FROM_A_ROAD_M:
            siting = ", or have four sited for you with --set base_stations=null"
            raise InputError(
                f"{where} is out of range of every road; they span x {west_m:.0f} to {east_m:.0f} "
                f"and y {south_m:.0f} to {north_m:.0f}. Move it"
                f"{siting * (key == 'base_stations')}."
            )
        for number in outlines.query(point, predicate="within"):
            if buildings[number].base_m <= height_m < buildings[number].top_m:
                raise InputError(
                    f"{where} is inside a building {buildings[number].top_m:.0f} m high. Move it "
                    "to a street, or raise its height_m above the roof."
                )
    return positions


def list_azimuths_deg(scenario: Scenario, positions: list[Position]) -> list[float | None]:
    """None for an antenna that is the same all round."""
    sectors = {n: a.azimuth_deg for n, a in scenario.antennas.items() if a.beamwidth_deg < 360}
    return [sectors.get(number) for number in range(len(positions))]


def _locate(key: str, stations: Sequence[Site], city: City) -> list[Position]:
    positions = [[station.x_m or 0.0, station.y_m or 0.0, station.height_m] for station in stations]
    if in_degrees := [index for index, station in enumerate(stations) if station.x_m is None]:
        if not city.outline.is_on_earth:
            raise InputError(f"{key}.{in_degrees[0]}: the net has no projection. Give x_m and y_m.")
        points_deg = np.array([(stations[i].lon_deg, stations[i].lat_deg) for i in in_degrees])
        for index, point_m in zip(in_degrees, city.to_metres(points_deg), strict=True):
            positions[index][:2] = point_m.round(2).tolist()
    return positions


def _at_quarter_points(city: City) -> list[Position]:
    """The junction nearest to the middle of each quarter of the map."""
    junctions_m = np.array(city.outline.junctions_m)
    low_m, high_m = np.reshape(city.outline.bounds_m, (2, 2))
    middles_m = low_m + (high_m - low_m) * np.array([[1, 1], [3, 1], [1, 3], [3, 3]]) / 4
    nearest = np.linalg.norm(junctions_m - middles_m[:, None], axis=2).argmin(axis=1)
    height_m = BaseStation.model_fields["height_m"].default
    return [[*junctions_m[number].tolist(), height_m] for number in dict.fromkeys(nearest)]
