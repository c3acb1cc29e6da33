"""The calls that the network process answers. It serves one run, as ns-3 has one simulator."""

from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from cosim.controllers.messages import Orders
from cosim.network.link_level import LinkLevel
from cosim.network.packet_level import PacketLevel
from cosim.network.sampling import sample_links
from cosim.network.scene import Scene
from cosim.network.scoring import list_links, score_paths
from cosim.scenario.keys import Scenario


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

    def sample(self, time_ns: int, states: np.ndarray) -> dict[str, np.ndarray]:
        """For training data, in place of a run."""
        self._scene.run_until(time_ns)
        self._scene.move(states, states, step_ns=1)
        return sample_links(self._scene, self._draw)

    def connect(self, start_ns: int, origin_ns: int, reports: bool) -> dict[str, list[str]]:
        self._scene.run_until(start_ns)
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

    def order(self, orders: dict[str, Any]) -> None:
        self._level.order(msgspec.convert(orders, Orders))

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
