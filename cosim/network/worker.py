"""The calls that the network process answers. It serves one run, as ns-3 has one simulator."""

from collections import deque
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import pairwise
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from cosim import user_code
from cosim.bridge.timeline import Timeline
from cosim.controllers.messages import Activation, Orders
from cosim.network import libraries
from cosim.network.attributes import set_defaults
from cosim.network.extensions import Extensions
from cosim.network.link_level import LinkLevel
from cosim.network.oracle import OracleLevel
from cosim.network.packet_level import PacketLevel
from cosim.network.sampling import sample_links
from cosim.network.scene import Scene
from cosim.network.scoring import list_links, score_paths
from cosim.scenario.keys import Channel, Scenario
from cosim.stations import CLOUD, FIRST_BASE_STATION
from cosim.traffic.states import VEHICLE_STATE
from cosim.units import to_ns

Snapshot = dict[str, Any]
"""What the traffic process tells of one instant."""

_ORDERS = msgspec.msgpack.Decoder(Orders)


class Worker:
    _scene: Scene
    _level: PacketLevel | LinkLevel
    _extensions: Extensions | None = None

    def open(
        self,
        scenario: dict[str, Any],
        seed: int,
        obstacles_file: str,
        base_stations_m: list[list[float]],
        modules: str | None,
    ) -> None:
        keys = Scenario.model_validate(scenario)
        _prepare_ns3(keys, modules)
        self._scene = Scene(keys, seed, Path(obstacles_file), base_stations_m)
        self._draw = np.random.default_rng(seed)

    def try_settings(self, scenario: dict[str, Any], modules: str | None) -> list[str]:
        """Two cars and a mast for a moment, with every radio in use."""
        keys = Scenario.model_validate(scenario)
        of_the_channel = _prepare_ns3(keys, modules)
        scene = Scene(keys, 0, None, [[0, 20, 5]])
        level = PacketLevel(scene, origin_ns=0, wants_reports=True, falls_back=False)
        if keys.touches_nodes:
            Extensions(scene, origin_ns=0)
        cars = [(n, n, 30 * n, 0, 0, 90, 5, 1.75, 1.5, 1.6) for n in (1, 2)]
        scene.move(np.array(cars, VEHICLE_STATE), np.empty(0, VEHICLE_STATE), to_ns(1))
        level.order(Orders(activations=[Activation([2, 1, CLOUD], switchover_ns=0)]))
        scene.advance(to_ns(1))
        return of_the_channel

    def describe(self, modules: str) -> list[str]:
        return list(libraries.describe_modules(Path(modules)))

    def sample(self, time_ns: int, states: np.ndarray) -> dict[str, np.ndarray]:
        """For training data, in place of a run."""
        self._scene.run_until(time_ns)
        self._scene.move(states, states, step_ns=1)
        return sample_links(self._scene, self._draw)

    def connect(
        self,
        timeline: dict[str, int],
        first: Snapshot,
        wants_reports: bool,
        falls_back: bool,
        run_folder: str,
    ) -> dict[str, list[str]]:
        """`first` is the traffic at the start of the lead-in."""
        scene, scenario = self._scene, self._scene.scenario
        self._timeline = Timeline(**timeline)
        self._next_step_ns, origin_ns = self._timeline.lead_in_ns, self._timeline.origin_ns
        self._snapshots = deque([first])
        scene.run_until(self._next_step_ns)
        for index, station in enumerate(scenario.base_stations or []):
            if station.off_at_s is not None:
                scene.off_at_ns[FIRST_BASE_STATION + index] = to_ns(station.off_at_s)
        radios = None
        if scenario.network.fidelity == "packet":
            self._level = radios = PacketLevel(scene, origin_ns, wants_reports, falls_back)
        else:
            level = OracleLevel if scenario.controller.method == "oracle" else LinkLevel
            self._level = level(scene, self._timeline, wants_reports)
        if scenario.touches_nodes:
            self._extensions = Extensions(scene, origin_ns)
            self._extensions.attach(radios, Path(run_folder))
        is_watched = radios or scenario.is_extended or not scene.has_plain_channel
        self._needs_every_step = bool(is_watched)
        return self._level.codes()

    def run(
        self, until_ns: int, wakes: bool, snapshots: Sequence[Snapshot] = (), orders: bytes = b""
    ) -> dict[str, Any]:
        """Takes more traffic, or the controller's orders, and runs on to that time.

        A step that starts just then is begun, if the traffic at its end is known.
        """
        self._snapshots += snapshots
        truths = self._order(_ORDERS.decode(orders)) if orders else []
        timeline, cycles = self._timeline, []
        while len(self._snapshots) > 1 and (now_ns := self._next_step_ns) <= until_ns:
            current, following = self._snapshots.popleft(), self._snapshots[0]
            self._next_step_ns += timeline.step_ns
            # With no packets, a step matters only if links are measured during it.
            is_measured = timeline.starts_cycle(now_ns) or (wakes and self._next_step_ns > until_ns)
            if self._needs_every_step or is_measured:
                self._advance(now_ns)
                self._begin_step(current, following)
            if timeline.is_switchover(now_ns):
                cycle = {"time_ns": now_ns, "states": current["states"]}
                cycles.append(cycle | {"switchover": self._score(), **self._take_records()})
        self._advance(until_ns)
        reply = {"truths": truths, "cycles": cycles, "commands": self._level.take_commands()}
        return reply | ({"inbox": self._level.take_inbox()} if wakes else {})

    def finish(self) -> dict[str, Any]:
        if self._extensions:
            self._extensions.end()
        self._level.finish()
        cautions = list(self._extensions.find_cautions()) if self._extensions else []
        return self._take_records() | {"cautions": cautions}

    def close(self) -> None:
        """The bridge has been given everything."""

    def _begin_step(self, current: Snapshot, following: Snapshot) -> None:
        self._scene.move(current["states"], following["states"], self._timeline.step_ns)
        self._level.notice_move(current["entered"])
        if self._extensions:
            for vehicle, name in current["entered"].items():
                self._extensions.welcome(vehicle, name)

    def _order(self, orders: Orders) -> list[tuple[int, int, bool]]:
        """For the record alone it tells, of each checked path, whether it is truly sound."""
        truths = []
        for checks, sound in zip(orders.checks, self._level.order(orders), strict=True):
            truths += [
                (checks.switchover_ns, path_id, all(map(sound.__contains__, pairwise(route))))
                for path_id, route in checks.routes.items()
            ]
        return truths

    def _advance(self, until_ns: int) -> None:
        # A hook's callbacks raise through the simulator.
        has_hook = self._scene.scenario.network.setup
        with user_code.blamed("network.setup") if has_hook else nullcontext():
            self._scene.advance(until_ns)

    def _score(self) -> dict[str, Any]:
        paths = self._level.paths_in_use()
        links = list_links(self._scene) if self._scene.scenario.trace.links else None
        return {"paths": paths, "scores": score_paths(self._scene, paths), "links": links}

    def _take_records(self) -> dict[str, Any]:
        sources = self._extensions.take_rows() if self._extensions else None
        return {"packets": self._level.take_packets(), "sources": sources}


def _prepare_ns3(scenario: Scenario, modules: str | None) -> list[str]:
    if scenario.is_extended or scenario.channel != Channel():
        libraries.load_stock_modules()
    if modules:
        libraries.load_user_modules(Path(modules))
    return set_defaults(scenario.network.attributes)
