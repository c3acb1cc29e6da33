"""The C++ classifier against shapely, on a city with its traffic. They share no geometry code."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from cosim.base.arrays import Bools, Floats, Ints
from cosim.base.errors import InputError
from cosim.base.stations import FIRST_BASE_STATION
from cosim.bridge.messages.network import LINK_CLASSES
from cosim.maps.obstacles import Obstacle, read_obstacles
from cosim.run.deployment import Deployment
from cosim.scenario.keys import Scenario
from cosim.traffic.demand import plan_traffic
from cosim.traffic.preview import preview_traffic
from cosim.validation.check import Check, Findings
from cosim.validation.lab import Lab, LabProcess

_LINKS = 100_000
_RANGE_M = 300  # Within it every class has a signal; beyond, nearly every link is behind a building
_SECONDS_APART = 5
_MOST_SNAPSHOTS = 100


def check_link_classes(lab: LabProcess, scenario: Scenario, deployment: Deployment) -> Findings:
    obstacles = read_obstacles(deployment.city.obstacles_file)
    times_s = scenario.warmup_s + _SECONDS_APART * np.arange(_MOST_SNAPSHOTS)
    density = scenario.traffic.vehicles_per_hour_km
    agreed: list[bool] = []
    worst_db = 0.0
    files = deployment.scene_files
    simulation = plan_traffic(deployment.city, density, scenario.seed, float(times_s[-1]))
    with preview_traffic(simulation) as preview:
        for time_s in times_s.tolist():
            states = preview.states(time_s)
            antennas_m = np.column_stack([states[n] for n in ("x_m", "y_m", "antenna_height_m")])
            antennas_m = np.vstack([antennas_m, *deployment.base_stations_m])
            ids = np.append(
                states["vehicle"], FIRST_BASE_STATION + np.arange(len(deployment.base_stations_m))
            )
            rows = KDTree(antennas_m[:, :2]).query_pairs(_RANGE_M, output_type="ndarray")
            rows = rows[rows[:, 0] < len(states)]

            classes, there_dbm = lab.call(Lab.scene_links, scenario, files, states, ids[rows])
            agreed += (classes == classify(antennas_m, rows, obstacles, states)).tolist()
            v2v = rows[:, 1] < len(states)
            _, back_dbm = lab.call(Lab.scene_links, scenario, files, states, ids[rows[v2v, ::-1]])
            both_dbm = np.nan_to_num([there_dbm[v2v], back_dbm], nan=-1000)  # No signal
            worst_db = np.ptp(both_dbm, axis=0).max(initial=worst_db)
            if len(agreed) >= _LINKS:
                break
    if not agreed:
        raise InputError(
            "warmup_s: there is no link to check after it. Choose a time with traffic."
        )
    group = "On the map"
    return Findings(
        [
            Check(
                group,
                f"class as by shapely, of {len(agreed):,} links",
                float(np.mean(agreed)),
                1,
                0.001,
            ),
            Check(group, "greatest difference between directions, dB", float(worst_db), 0, 0),
        ],
        [],
    )


def classify(antennas_m: Floats, rows: Ints, obstacles: list[Obstacle], states: np.ndarray) -> Ints:
    """`rows` are pairs of antennas. The first antennas are those of the vehicles in `states`."""
    start_m, end_m = antennas_m[rows[:, 0]], antennas_m[rows[:, 1]]
    rays = shapely.linestrings(np.stack([start_m[:, :2], end_m[:, :2]], axis=1))
    classes = np.full(len(rows), LINK_CLASSES.index("LOS"))

    ray, vehicle = shapely.STRtree(_bodies(states)).query(rays, predicate="intersects")
    classes[ray[(rows[ray] != vehicle[:, None]).all(axis=1)]] = LINK_CLASSES.index("NLOSv")
    for kind, link_class in (("foliage", "NLOSf"), ("building", "NLOSb")):
        of_kind = [obstacle for obstacle in obstacles if obstacle.kind == kind]
        classes[_meets(rays, start_m, end_m, of_kind)] = LINK_CLASSES.index(link_class)
    return classes


def _bodies(states: np.ndarray) -> np.ndarray:
    heading_rad = np.radians(states["heading_deg"])
    half_m = (
        np.column_stack([np.sin(heading_rad), np.cos(heading_rad)])
        * states["length_m"][:, None]
        / 2
    )
    centre_m = np.column_stack([states["x_m"], states["y_m"]])
    axes = shapely.linestrings(np.stack([centre_m - half_m, centre_m + half_m], axis=1))
    bodies: np.ndarray = shapely.buffer(axes, states["width_m"] / 2, cap_style="flat")
    return bodies


def _meets(rays: np.ndarray, start_m: Floats, end_m: Floats, obstacles: list[Obstacle]) -> Bools:
    """Cuts each ray to the stretch that is level with an obstacle, and tests that in the plane."""
    blocked = np.zeros(len(rays), bool)
    if not obstacles:
        return blocked
    outlines = np.array([obstacle.polygon() for obstacle in obstacles])
    ray, hit = shapely.STRtree(outlines).query(rays, predicate="intersects")
    levels_m = np.array([(obstacle.base_m, obstacle.top_m) for obstacle in obstacles])[hit]
    climb_m = (end_m - start_m)[ray]
    rise_m = np.where(climb_m[:, 2:] == 0, 1e-12, climb_m[:, 2:])
    shares = np.sort((levels_m - start_m[ray, 2:]) / rise_m, axis=1).clip(0, 1)
    stretches = start_m[ray, None, :2] + shares[:, :, None] * climb_m[:, None, :2]
    level = shares[:, 0] < shares[:, 1]
    meets = shapely.intersects(shapely.linestrings(stretches[level]), outlines[hit[level]])
    blocked[ray[level][meets]] = True
    return blocked
