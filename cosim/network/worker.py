"""The calls that the network process answers. ns-3 has one simulator, so one run at a time."""

from collections import deque
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from cosim.base.stations import CLOUD, FIRST_BASE_STATION
from cosim.base.units import to_ns
from cosim.bridge.messages.network import SOURCE, Cycle, NetworkEnding, RadioFacts, Records, Stretch
from cosim.bridge.messages.orders import Activation, OnBoard, Orders
from cosim.bridge.messages.traffic import VEHICLE_STATE, Snapshot
from cosim.bridge.renewable import Renewable
from cosim.network import libraries, native
from cosim.network.check_truth import CheckTruth
from cosim.network.extensions import Extensions
from cosim.network.idle_settings import find_idle_in_ns3
from cosim.network.level import Level
from cosim.network.link_level import LinkLevel
from cosim.network.packet_level import PacketLevel
from cosim.network.range_limits import RangeLimits
from cosim.network.scene import Scene
from cosim.network.scoring import list_links, score_paths
from cosim.network.setup import SceneFiles, configure_ns3, open_scene
from cosim.scenario import user_code
from cosim.scenario.equipment import are_equipped
from cosim.scenario.keys import NR_SIDELINK, Scenario
from cosim.scenario.registry import registry
from cosim.scenario.timeline import Timeline

_ANY_BOUNDS_M = (-1e9, -1e9, 1e9, 1e9)


def leaves_no_trace(scenario: Scenario) -> bool:
    """Whether ns-3 can be made as new after its run. Others' models may keep anything."""
    has_our_radio = scenario.network.v2v_radio == NR_SIDELINK
    return scenario.channel.is_ours_alone and has_our_radio and not scenario.is_added_to


class NetworkWorker(Renewable):
    """For a run: `open`, `connect`, `run` again and again, then `finish`."""

    _scene: Scene
    _level: Level
    _radios: PacketLevel | None = None
    _extensions: Extensions | None = None

    def __init__(self) -> None:
        native.interpreter()

    def confirm_start(self) -> None:
        """An answer shows that the process is up, with ns-3 loaded."""

    def renew(self, log: Path) -> None:
        """Only after a run for which `leaves_no_trace` holds."""
        native.ns.Simulator.Destroy()  # First, as its nodes call back into what is freed next
        super().renew(log)
        native.ns.Config.Reset()
        native.ns.RngSeedManager.ResetNextStreamIndex()

    def open(self, scenario: Scenario, files: SceneFiles) -> None:
        """Builds the city and the channel."""
        self._scene = open_scene(scenario, scenario.seed, files)
        self._bounds_m = files.bounds_m

    def try_settings(self, scenario: Scenario, modules: Path | None) -> list[str]:
        """In place of a run: two cars and a mast for a moment, with every radio in use."""
        of_the_channel = configure_ns3(scenario, modules)
        traffic = scenario.traffic.model_copy(update={"equipped_ratio": 1.0})
        scene = Scene(scenario.model_copy(update={"traffic": traffic}), 0, None, [[0, 20, 5]])
        level = PacketLevel(scene, origin_ns=0, on_board=OnBoard(), bounds_m=_ANY_BOUNDS_M)
        if scenario.touches_nodes:
            Extensions(scene, origin_ns=0)
        cars = [(n, n, 30 * n, 0, 0, 90, 5, 1.75, 1.5, 1.6) for n in (1, 2)]
        scene.move(np.array(cars, VEHICLE_STATE), np.empty(0, VEHICLE_STATE), to_ns(1))
        if registry().control_plane:
            level.order(Orders(activations=[Activation([2, 1, CLOUD], switchover_ns=0)]))
        scene.advance(to_ns(1))
        return of_the_channel

    def describe(self, modules: Path) -> list[str]:
        """In place of a run: the types that these built modules add."""
        return list(libraries.describe_modules(modules))

    def connect(
        self, timeline: Timeline, first: Snapshot, on_board: OnBoard, run_folder: Path
    ) -> RadioFacts:
        """Equips the stations. `first` is the traffic at the start of the lead-in."""
        scene, scenario = self._scene, self._scene.scenario
        self._timeline, self._next_step_ns = timeline, timeline.lead_in_ns
        self._snapshots = deque([first])
        scene.run_until(self._next_step_ns)
        for index, station in enumerate(scenario.base_stations or []):
            if station.off_at_s is not None:
                scene.off_at_ns[FIRST_BASE_STATION + index] = to_ns(station.off_at_s)
        if scenario.network.fidelity == "packet":
            self._level = self._radios = PacketLevel(
                scene, timeline.origin_ns, on_board, self._bounds_m
            )
        else:
            self._level = LinkLevel(scene, timeline, on_board)
        radios = self._radios
        self._check_truth = CheckTruth(self._level.measure, scene.channel_period_of)
        sensitivity_dbm = radios.v2v_radio.GetSensitivityDbm() if radios else None
        self._range_limits = RangeLimits(scene, sensitivity_dbm)
        if scenario.touches_nodes:
            self._extensions = Extensions(scene, timeline.origin_ns)
            self._extensions.attach(radios, run_folder)
        is_watched = radios or scenario.is_extended or not scene.has_plain_channel
        self._needs_every_step = bool(is_watched)
        facts = radios.describe_radios() if radios else RadioFacts()
        facts.idle = find_idle_in_ns3(scenario, on_board)
        return facts

    def run(
        self,
        until_ns: int,
        wakes: bool,
        snapshots: Sequence[Snapshot] = (),
        orders: Orders | None = None,
    ) -> Stretch:
        """Takes more traffic, or the controller's orders, and runs on to that time.

        A step that starts just then is begun, if the traffic at its end is known.
        """
        self._snapshots += snapshots
        if orders:
            self._order(orders)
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
                cycles.append(self._score(now_ns, current.states))
        self._measure_checks(before_ns=min(until_ns + 1, self._next_step_ns))
        self._advance(until_ns)
        inbox = self._level.take_inbox() if wakes else None
        commands = self._level.take_commands()
        return Stretch(cycles, self._check_truth.take(), commands, inbox, self._take_records())

    def finish(self) -> NetworkEnding:
        """Stops the applications and the radios."""
        if self._extensions:
            self._extensions.end()
        if self._radios:
            self._radios.finish()
        if self._extensions:
            self._extensions.close()
        cautions = list(self._extensions.find_cautions()) if self._extensions else []
        cautions += self._radios.find_cautions() if self._radios else []
        cautions += self._range_limits.find_cautions()
        records = self._level.take_packets(), self._take_sources()
        return NetworkEnding(*records, cautions, user_code.list_files_read(), self._take_records())

    def _begin_step(self, current: Snapshot, following: Snapshot) -> None:
        if self._extensions:
            self._extensions.see_off(staying=current.states["vehicle"])
        self._scene.move(current.states, following.states, self._timeline.step_ns)
        if self._radios:
            self._radios.road.begin_step(current, following, self._timeline.step_ns)
        equipped = set(self._scene.vehicles.tolist()) if current.entered else set()
        entered = {
            vehicle: name for vehicle, name in current.entered.items() if vehicle in equipped
        }
        self._level.notice_move(entered)
        if self._extensions:
            self._extensions.welcome(entered, current, following)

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
        if self._extensions:
            self._extensions.catch_up()

    def _score(self, now_ns: int, states: np.ndarray) -> Cycle:
        paths = self._level.paths_in_use()
        links = list_links(self._scene) if self._scene.scenario.trace.links else None
        scores = score_paths(self._scene, paths)
        self._range_limits.sample(scores.direct_dbm)
        records = self._level.take_packets(), self._take_sources()
        equipped = are_equipped(self._scene.scenario, states)
        return Cycle(
            now_ns,
            states[equipped],
            paths,
            scores,
            self._level.list_discoverers(),
            links,
            *records,
            states[~equipped],
            self._level.take_counts(),
        )

    def _take_sources(self) -> np.ndarray:
        return self._extensions.sources.take_rows() if self._extensions else np.empty(0, SOURCE)

    def _take_records(self) -> Records | None:
        return self._extensions.take_records() if self._extensions else None
