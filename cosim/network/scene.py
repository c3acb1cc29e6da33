"""The true world in ns-3: obstacles, base stations, vehicles and the channel between them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from cosim.maps.obstacles import read_obstacles
from cosim.network import native, rows
from cosim.network.loss_model import make_losses
from cosim.network.native import ns
from cosim.scenario.keys import GEMV, Scenario
from cosim.stations import FIRST_BASE_STATION, NOBODY
from cosim.units import NS_PER_MS, NS_PER_S
from pyrope.arrays import Floats, Ints
from pyrope.motion import Vehicles, link_duration_s

_CHANNEL_UPDATE_NS = 100 * NS_PER_MS
_CHANNEL_STREAM = 2**40  # Clear of the streams that follow from station ids
_LANE_CHANGE_M = 10  # A step that is this much longer than the speed explains is a teleport


class Links(NamedTuple):
    """The strengths are NaN where there is no signal."""

    mean_dbm: Floats
    rss_dbm: Floats
    link_class: Ints
    distance_m: Floats
    duration_s: Floats


class Scene:
    def __init__(
        self,
        scenario: Scenario,
        seed: int,
        obstacles: Path | None,
        base_stations_m: list[list[float]],
    ) -> None:
        self.scenario = scenario
        self.now_ns = 0
        self.base_stations = FIRST_BASE_STATION + np.arange(len(base_stations_m))
        self._base_stations_m = np.array(base_stations_m)
        self.off_at_ns: dict[int, int] = {}
        """By base station."""
        self._courses = np.empty(0, rows.COURSE)
        self._step_start_ns, self._step_ns = 0, 1

        ns.RngSeedManager.SetRun(seed)
        ns.Simulator.SetScheduler(ns.ObjectFactory("ns3::PriorityQueueScheduler"))  # The quickest
        self._environment = ns.CreateObject[ns.GemvEnvironment]()
        if obstacles:
            self._add_obstacles(obstacles)
        self.loss, self.loss_parts, self._sampled = make_losses(
            scenario.channel, self._environment, scenario.network.vehicle_power_dbm
        )
        self.loss.AssignStreams(_CHANNEL_STREAM)
        self.fleet = ns.CreateObject[ns.Fleet](self._environment)
        self.base_station_nodes = [self.fleet.AddBaseStation(*place) for place in base_stations_m]
        self._probe = ns.LinkProbe(self.fleet, self.loss)

    def _add_obstacles(self, file: Path) -> None:
        add = {"building": self._environment.AddBuilding, "foliage": self._environment.AddFoliage}
        for obstacle in read_obstacles(file):
            corners_m = np.concatenate(obstacle.rings_m).ravel()
            sizes = np.array([len(ring) for ring in obstacle.rings_m], np.uint32)
            add[obstacle.kind](
                ns.GemvHelper.MakePrism(
                    corners_m, sizes, len(sizes), obstacle.base_m, obstacle.top_m
                )
            )

    def move(self, states: np.ndarray, following: np.ndarray, step_ns: int) -> None:
        """Sets the traffic from now to the next step. Both arrays are sorted by vehicle."""
        courses = np.zeros(len(states), rows.COURSE)
        for name in set(states.dtype.names or ()) - {"heading_deg"}:
            courses[name] = states[name]
        courses["heading_rad"] = np.radians(90 - states["heading_deg"])

        # A vehicle that is about to leave or to teleport drives straight on until it does.
        here_m = _columns(states, "x_m", "y_m")
        next_m = here_m + _velocity_mps(courses) * step_ns / NS_PER_S
        _, own, later = np.intersect1d(states["vehicle"], following["vehicle"], return_indices=True)
        known_m = _columns(following[later], "x_m", "y_m")
        driven = np.linalg.norm(known_m - next_m[own], axis=1) < _LANE_CHANGE_M
        next_m[own[driven]] = known_m[driven]
        courses["next_x_m"], courses["next_y_m"] = next_m.T

        pointer = native.pointer_to(courses, ns.bridge.Course)
        self.fleet.SetCourses(pointer, len(courses), native.time(step_ns))
        self._courses, self._step_start_ns, self._step_ns = courses, self.now_ns, step_ns
        self._update_channel()

    def _update_channel(self) -> None:
        if self._sampled is not None:
            self._sampled.Sample()

    def advance(self, time_ns: int) -> None:
        while self.now_ns < time_ns:
            update_ns = (self.now_ns // _CHANNEL_UPDATE_NS + 1) * _CHANNEL_UPDATE_NS
            stop_ns = min(time_ns, update_ns)
            self.run_until(stop_ns)
            if stop_ns == update_ns < self._step_start_ns + self._step_ns:
                self._environment.Freeze()
                self._update_channel()

    def run_until(self, time_ns: int) -> None:
        ns.Simulator.Stop(native.time(time_ns - self.now_ns))
        ns.Simulator.Run()
        self.now_ns = time_ns

    @property
    def vehicles(self) -> Ints:
        return self._courses["vehicle"]

    def motion(self) -> Vehicles:
        share = (self.now_ns - self._step_start_ns) / self._step_ns
        from_m = _columns(self._courses, "x_m", "y_m")
        to_m = _columns(self._courses, "next_x_m", "next_y_m")
        heights_m = self._courses["antenna_height_m"]
        return Vehicles(from_m + share * (to_m - from_m), _velocity_mps(self._courses), heights_m)

    def measure(self, vehicles: Ints, others: Ints) -> Links:
        """The links from vehicles to other vehicles or to base stations. All must be there.

        The strength of a link to a base station is that of its downlink.
        """
        losses = np.zeros(len(vehicles), rows.LINK)
        if len(losses):
            ends = vehicles.astype(np.uint32), others.astype(np.uint32)
            self._probe.Measure(*ends, len(losses), native.pointer_to(losses, ns.bridge.LinkRow))
        network, parameters = self.scenario.network, self.scenario.controller.parameters
        is_v2i = others >= FIRST_BASE_STATION
        power_dbm = np.where(is_v2i, network.base_station_power_dbm, network.vehicle_power_dbm)
        silent = [station for station, at_ns in self.off_at_ns.items() if at_ns <= self.now_ns]
        power_dbm[np.isin(others, silent)] = np.nan

        motion = self.motion()
        stations = np.concatenate([self.vehicles, self.base_stations])
        place_m = np.vstack(
            [np.column_stack([motion.position_m, motion.antenna_height_m]), self._base_stations_m]
        )
        velocity_mps = np.vstack([motion.velocity_mps, np.zeros((len(self.base_stations), 2))])
        near, far = np.searchsorted(stations, vehicles), np.searchsorted(stations, others)
        offset_m = (place_m[far] - place_m[near])[:, :2]
        range_m = np.where(is_v2i, parameters.v2i_range_m, parameters.v2v_range_m)
        return Links(
            mean_dbm=power_dbm - losses["mean_loss_db"],
            rss_dbm=power_dbm - losses["loss_db"],
            link_class=losses["link_class"],
            distance_m=np.linalg.norm(offset_m, axis=1),
            duration_s=link_duration_s(offset_m, velocity_mps[far] - velocity_mps[near], range_m),
        )

    def all_v2i_pairs(self) -> tuple[Ints, Ints]:
        return (
            np.repeat(self.vehicles, len(self.base_stations)),
            np.tile(self.base_stations, len(self.vehicles)),
        )

    def associate(self) -> tuple[Ints, Floats, Ints]:
        """Each vehicle's base station, by mean strength if known; its strength; its class."""
        links = self.measure(*self.all_v2i_pairs())
        shape = (len(self.vehicles), len(self.base_stations))
        basis_dbm = links.mean_dbm if self.scenario.channel.loss_model == GEMV else links.rss_dbm
        best = np.nan_to_num(basis_dbm, nan=-np.inf).reshape(shape).argmax(axis=1)
        rows = np.arange(len(best)) * shape[1] + best
        stations = np.where(np.isnan(links.rss_dbm[rows]), NOBODY, self.base_stations[best])
        return stations, links.rss_dbm[rows], links.link_class[rows]


def _columns(table: np.ndarray, *names: str) -> Floats:
    return np.column_stack([table[name] for name in names])


def _velocity_mps(courses: np.ndarray) -> Floats:
    direction = np.column_stack([np.cos(courses["heading_rad"]), np.sin(courses["heading_rad"])])
    velocity_mps: Floats = direction * courses["speed_mps"][:, None]
    return velocity_mps
