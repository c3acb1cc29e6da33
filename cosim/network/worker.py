"""The calls that the network process answers. It serves one run, as ns-3 has one simulator."""

from collections import deque
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from cosim import user_code
from cosim.bridge.timeline import Timeline
from cosim.controllers.messages import Activation, OnBoard, Orders
from cosim.network import libraries
from cosim.network.attributes import set_defaults
from cosim.network.check_truth import CheckTruth
from cosim.network.extensions import Extensions
from cosim.network.link_level import LinkLevel
from cosim.network.oracle import OracleLevel
from cosim.network.packet_level import PacketLevel
from cosim.network.range_limits import RangeLimits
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
        level = PacketLevel(scene, origin_ns=0, on_board=OnBoard())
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
        on_board: dict[str, Any],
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
        radios, asked = None, OnBoard(**on_board)
        if scenario.network.fidelity == "packet":
            self._level = radios = PacketLevel(scene, origin_ns, asked)
        else:
            level = OracleLevel if scenario.controller.method == "oracle" else LinkLevel
            self._level = level(scene, self._timeline, asked.wants_reports)
        self._check_truth = CheckTruth(self._level.measure, scene.channel_period_of)
        self._range_limits = RangeLimits(scene)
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
        if orders:
            self._order(_ORDERS.decode(orders))
        timeline, cycles = self._timeline, []
        while len(self._snapshots) > 1 and (now_ns := self._next_step_ns) <= until_ns:
            current, following = self._snapshots.popleft(), self._snapshots[0]
            self._next_step_ns += timeline.step_ns
            # With no packets, a step matters only if links are measured during it.
            is_measured = timeline.starts_cycle(now_ns) or (wakes and self._next_step_ns > until_ns)
            self._measure_checks(before_ns=now_ns)
            if (
                self._needs_every_step
                or is_measured
                or self._check_truth.next_ns < self._next_step_ns
            ):
                self._advance(now_ns)
                self._begin_step(current, following)
            if timeline.is_switchover(now_ns):
                cycle = {"time_ns": now_ns, "states": current["states"]}
                cycles.append(cycle | {"switchover": self._score(), **self._take_records()})
        self._measure_checks(before_ns=min(until_ns + 1, self._next_step_ns))
        self._advance(until_ns)
        reply = {
            "truths": self._check_truth.take(),
            "cycles": cycles,
            "commands": self._level.take_commands(),
        }
        return reply | ({"inbox": self._level.take_inbox()} if wakes else {})

    def finish(self) -> dict[str, Any]:
        if self._extensions:
            self._extensions.end()
        self._level.finish()
        cautions = list(self._extensions.find_cautions()) if self._extensions else []
        cautions += self._range_limits.find_cautions()
        return self._take_records() | {
            "cautions": cautions,
            "files_read": user_code.list_files_read(),
        }

    def close(self) -> None:
        """The bridge has been given everything."""

    def _begin_step(self, current: Snapshot, following: Snapshot) -> None:
        self._scene.move(current["states"], following["states"], self._timeline.step_ns)
        self._level.notice_move(current["entered"])
        if self._extensions:
            for vehicle, name in current["entered"].items():
                self._extensions.welcome(vehicle, name)

    def _order(self, orders: Orders) -> None:
        for checks, dues_ns in zip(orders.checks, self._level.order(orders), strict=True):
            self._check_truth.add(checks, dues_ns, self._scene.now_ns)

    def _measure_checks(self, before_ns: int) -> None:
        while (time_ns := self._check_truth.next_ns) < before_ns:
            self._advance(int(time_ns))
            self._check_truth.measure(int(time_ns))

    def _advance(self, until_ns: int) -> None:
        # A hook's callbacks raise through the simulator.
        has_hook = self._scene.scenario.network.setup
        with user_code.blamed("network.setup") if has_hook else nullcontext():
            self._scene.advance(until_ns)

    def _score(self) -> dict[str, Any]:
        paths = self._level.paths_in_use()
        links = list_links(self._scene) if self._scene.scenario.trace.links else None
        scores = score_paths(self._scene, paths)
        self._range_limits.sample(scores["direct_dbm"])
        discoverers = self._level.list_discoverers()
        return {"paths": paths, "scores": scores, "links": links, "discoverers": discoverers}

    def _take_records(self) -> dict[str, Any]:
        sources = self._extensions.take_rows() if self._extensions else None
        return {"packets": self._level.take_packets(), "sources": sources}


def _prepare_ns3(scenario: Scenario, modules: str | None) -> list[str]:
    if scenario.is_extended or scenario.channel != Channel():
        libraries.load_stock_modules()
    if modules:
        libraries.load_user_modules(Path(modules))
    return set_defaults(scenario.network.attributes)
