"""The calls that the network process answers. It serves one run, as ns-3 has one simulator."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from cosim.controllers.messages import Activation, Orders
from cosim.network.link_level import LinkLevel
from cosim.network.packet_level import PacketLevel
from cosim.network.sampling import sample_links
from cosim.network.scene import Scene
from cosim.network.scoring import find_sound_links, list_links, score_paths
from cosim.scenario.keys import Scenario
from cosim.stations import CLOUD, FIRST_BASE_STATION
from cosim.traffic.states import VEHICLE_STATE
from cosim.units import to_ns


class Worker:
    _scene: Scene
    _level: PacketLevel | LinkLevel

    def open(
        self,
        scenario: dict[str, Any],
        seed: int,
        obstacles_file: str,
        base_stations_m: list[list[float]],
    ) -> None:
        keys = Scenario.model_validate(scenario)
        self._scene = Scene(keys, seed, Path(obstacles_file), base_stations_m)
        self._draw = np.random.default_rng(seed)

    def try_settings(self, scenario: dict[str, Any]) -> None:
        """Two cars and a mast for a moment, with every radio in use."""
        scene = Scene(Scenario.model_validate(scenario), 0, None, [[0, 20, 5]])
        level = PacketLevel(scene, origin_ns=0, reports=True)
        cars = [(n, n, 30 * n, 0, 0, 90, 5, 1.75, 1.5, 1.6) for n in (1, 2)]
        scene.move(np.array(cars, VEHICLE_STATE), np.empty(0, VEHICLE_STATE), to_ns(1))
        level.order(Orders(activations=[Activation([2, 1, CLOUD], switchover_ns=0)]))
        scene.advance(to_ns(1))

    def sample(self, time_ns: int, states: np.ndarray) -> dict[str, np.ndarray]:
        """For training data, in place of a run."""
        self._scene.run_until(time_ns)
        self._scene.move(states, states, step_ns=1)
        return sample_links(self._scene, self._draw)

    def connect(self, start_ns: int, origin_ns: int, reports: bool) -> dict[str, list[str]]:
        self._scene.run_until(start_ns)
        for index, station in enumerate(self._scene.scenario.base_stations or []):
            if station.off_at_s is not None:
                self._scene.off_at_ns[FIRST_BASE_STATION + index] = to_ns(station.off_at_s)
        level = PacketLevel if self._scene.scenario.network.fidelity == "packet" else LinkLevel
        self._level = level(self._scene, origin_ns, reports)
        return self._level.codes()

    def move(self, states: np.ndarray, following: np.ndarray, step_ns: int) -> None:
        self._scene.move(states, following, step_ns)
        self._level.notice_move()

    def advance(self, time_ns: int) -> None:
        self._scene.advance(time_ns)

    def take_inbox(self) -> dict[str, np.ndarray]:
        return self._level.take_inbox()

    def order(self, orders: dict[str, Any]) -> list[tuple[int, int, bool]]:
        """For the record alone: each checked path's switchover, its id, and whether it is sound."""
        given = msgspec.convert(orders, Orders)
        self._level.order(given)
        truths = []
        for checks in given.checks:
            sound = find_sound_links(self._scene, checks, self._level.cell_of())
            truths += [
                (checks.switchover_ns, path_id, all(link in sound for link in pairwise(route)))
                for path_id, route in checks.routes.items()
            ]
        return truths

    def score(self) -> dict[str, Any]:
        paths = self._level.paths_in_use()
        links = list_links(self._scene) if self._scene.scenario.trace.links else None
        return {"paths": paths, "scores": score_paths(self._scene, paths), "links": links}

    def take_packets(self) -> dict[str, np.ndarray]:
        return self._level.take_packets()

    def finish(self) -> dict[str, np.ndarray]:
        self._level.finish()
        return self._level.take_packets()

    def close(self) -> None:
        """The bridge has been given everything."""
