"""Sites base stations for a new scenario."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from cosim.base.arrays import Floats
from cosim.maps.city import City
from cosim.maps.obstacles import read_obstacles

_SIGHT_M = 400.0  # The paper's range
_ROUND_CORNERS_M = 110.0  # Behind buildings, GEMV² falls to -80 dBm here
_WANTED_SHARE = 0.6  # The paper's direct link holds about as often, which leaves relays their work
_WANTED_IN_RANGE, _RANGE_M = 0.98, 300.0  # Behind buildings, GEMV² has no signal further off
_MOST_POINTS = 3000
_MOST_STATIONS = 200


def site_base_stations(city: City, traffic_m: Floats) -> tuple[Floats, float]:
    """Junctions, each where it serves the most of the traffic that is left, and the share served.

    Stations are added until most of the traffic has a strong link, and nearly all has some.
    """
    traffic_m = traffic_m[:: 1 + len(traffic_m) // _MOST_POINTS]
    obstacles = read_obstacles(city.obstacles_file)
    buildings = shapely.STRtree(
        [obstacle.polygon() for obstacle in obstacles if obstacle.kind == "building"]
    )
    sites_m = np.array(city.outline.junctions_m).round(1)
    if not _is_outdoors(sites_m, buildings).any() or _farthest_m(traffic_m, sites_m) > _RANGE_M:
        sites_m = np.vstack([sites_m, traffic_m.round(1)])
    sites_m = sites_m[_is_outdoors(sites_m, buildings)]
    # The nearest to some of the traffic, which keeps the work in bounds on a large map.
    sites_m = sites_m[np.unique(KDTree(sites_m).query(traffic_m[::4])[1])]

    distances_m = np.linalg.norm(sites_m[:, None] - traffic_m, axis=2)
    strong, in_range = distances_m < _ROUND_CORNERS_M, distances_m < _RANGE_M
    site, point = np.nonzero(~strong & (distances_m < _SIGHT_M))
    strong[site, point] = True
    rays = shapely.linestrings(np.stack([sites_m[site], traffic_m[point]], axis=1))
    blocked = buildings.query(rays, predicate="intersects")[0]
    strong[site[blocked], point[blocked]] = False

    chosen: list[int] = []
    for covers, wanted in ((strong, _WANTED_SHARE), (in_range, _WANTED_IN_RANGE)):
        while len(chosen) < _MOST_STATIONS and (done := covers[chosen].any(axis=0)).mean() < wanted:
            gains = covers[:, ~done].sum(axis=1)
            if not gains.any():
                break
            chosen.append(int(gains.argmax()))
    return sites_m[chosen or [0]], float(strong[chosen].any(axis=0).mean())


def _is_outdoors(points_m: Floats, buildings: shapely.STRtree) -> np.ndarray:
    inside = buildings.query(shapely.points(points_m), predicate="intersects")[0]
    return ~np.isin(np.arange(len(points_m)), inside)


def _farthest_m(points_m: Floats, sites_m: Floats) -> float:
    return float(KDTree(sites_m).query(points_m)[0].max())
