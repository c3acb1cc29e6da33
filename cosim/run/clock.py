"""The one clock. Simulated time moves only here, so wall time cannot affect a result."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from cosim.base.progress import Advance, Progress
from cosim.base.units import NS_PER_S
from cosim.bridge.messages.control import Inbox
from cosim.bridge.messages.network import Cycle, RadioFacts, Stretch
from cosim.bridge.messages.orders import Orders
from cosim.bridge.messages.traffic import Command, Snapshot
from cosim.bridge.processes import WorkerGroup
from cosim.controllers.knowledge import OperatorFiles
from cosim.controllers.worker import ControllerWorker
from cosim.maps.operator_map import find_operator_map
from cosim.network.worker import NetworkWorker, leaves_no_trace
from cosim.results.recorder import Recorder
from cosim.run.background import Background
from cosim.run.deployment import Deployment
from cosim.run.vehicle_register import VehicleRegister
from cosim.scenario.keys import Scenario
from cosim.scenario.timeline import Timeline
from cosim.traffic.recorded_traffic import RecordedTraffic
from cosim.traffic.source import TrafficSettings, TrafficSource
from cosim.traffic.worker import SumoWorker

_WARM_UP_STRIDE_NS = 10 * NS_PER_S
_CYCLES_AHEAD = 2


class Clock:
    """Call `start`, exhaust `turns`, and call `finish`."""

    timeline: Timeline
    radios: RadioFacts
    _await_stretch: Callable[[], Stretch]

    def __init__(
        self,
        workers: WorkerGroup,
        scenario: Scenario,
        recorder: Recorder,
        writer: Background,
        traffic: TrafficSettings,
        controller_worker: type[ControllerWorker],
    ) -> None:
        source: type[TrafficSource] = RecordedTraffic if traffic.recording else SumoWorker
        self._traffic = workers.start("traffic", source, may_renew=True)
        self._traffic_settings = traffic
        # Traffic that nothing can act on, and nobody watches, may run whole cycles ahead.
        self._in_lockstep = scenario.can_act_on_traffic or traffic.gui
        self._network = workers.start("network", NetworkWorker, may_renew=leaves_no_trace(scenario))
        self.controller = workers.start("controller", controller_worker, may_renew=True)
        self.on_switchover: Callable[[Cycle], None] = lambda _: None
        self.files_read: dict[str, str] = {}
        """By the user's code: the digest of each."""
        self.wall_time_s: dict[str, float] = {}
        self.controller_s_by_cycle: defaultdict[int, float] = defaultdict(float)
        self._scenario, self._has_packets = scenario, scenario.network.fidelity == "packet"
        self._recorder, self._writer = recorder, writer
        self._register = VehicleRegister(scenario)
        self._wake_ns: int | None = None
        self._commands: list[Command] = []
        self._awaited_traffic: deque[Callable[[], list[Snapshot]]] = deque()
        self._waited_for_traffic_s = 0.0

    def start(
        self, deployment: Deployment, model: Path | None, run: Path, progress: Progress
    ) -> None:
        """Opens the three workers side by side, and has SUMO fill the map."""
        scenario, city = self._scenario, deployment.city
        await_network = self._network.ask(NetworkWorker.open, scenario, deployment.scene_files)
        timing = self._traffic.call(TrafficSource.open, self._traffic_settings)
        self.timeline = timeline = Timeline.of(scenario, *timing)
        files = OperatorFiles(
            deployment.base_stations_m,
            scenario.traffic.level,
            scenario.seed,
            city.net,
            find_operator_map(city.obstacles_file, scenario.errors, scenario.seed),
            model,
        )
        await_controller = self.controller.ask(
            ControllerWorker.open, scenario.controller, files, timeline.lead_in_ns
        )
        with progress.stage("Filling the map with traffic", scenario.warmup_s) as advance:
            first = self._warm_up(advance)
        await_network()
        asked = await_controller()
        self._wake_ns = asked.wake_ns
        self.radios = self._network.call(
            NetworkWorker.connect, timeline, first, asked.on_board, run
        )
        self._writer.put(self._recorder.begin, timeline.origin_ns, self.radios)

    def turns(self, advance: Advance) -> Iterator[int]:
        """Runs to the end, and pauses after each turn of the controller, with its time."""
        timeline, step_ns = self.timeline, self.timeline.step_ns
        started_s = time.perf_counter() - self._time_of_others_s()
        stride_ns = step_ns if self._in_lockstep else timeline.cycle_ns
        lead_ns = step_ns if self._in_lockstep else _CYCLES_AHEAD * stride_ns
        for after_ns in range(timeline.lead_in_ns, timeline.lead_in_ns + lead_ns, stride_ns):
            self._ask_traffic(after_ns, stride_ns)
        for now_ns in range(timeline.lead_in_ns, timeline.end_ns + 1, stride_ns):
            snapshots = self._take_snapshots()
            until_ns = min(now_ns + stride_ns, timeline.end_ns)
            wakes = self._ask_network(until_ns, snapshots=snapshots)
            # SUMO and the writer work beside ns-3. They wait for a controller's first turn, which
            # may want both cores.
            is_traffic_put_off = wakes and not self._in_lockstep
            if not is_traffic_put_off:
                self._ask_traffic(now_ns + lead_ns, stride_ns)
            if not wakes:
                self._writer.release()
            inbox, is_first = self._take_stretch(), True
            while self._wake_ns is not None and inbox is not None:
                woken_ns, orders = self._wake_ns, self._wake(self._wake_ns, inbox, is_first)
                yield woken_ns
                self._ask_network(until_ns, orders=orders)
                if is_first and is_traffic_put_off:
                    self._ask_traffic(now_ns + lead_ns, stride_ns)
                if self._has_packets:
                    self._writer.release()
                inbox, is_first = self._take_stretch(), False
            advance(until_ns - now_ns)
        self.wall_time_s["bridge"] = time.perf_counter() - started_s - self._time_of_others_s()

    def finish(self) -> dict[str, int]:
        """Returns SUMO's counts of trouble."""
        network = self._network.call(NetworkWorker.finish)
        self._writer.put(self._recorder.add_ending, network)
        self._writer.release()
        trouble = self._traffic.call(TrafficSource.count_trouble)
        self._traffic.call(TrafficSource.close)
        controller = self.controller.call(ControllerWorker.finish)
        self._writer.put(self._recorder.add_notes, controller.notes)
        self._writer.put(self._recorder.add_cautions, controller.cautions)
        self.files_read = network.files_read | controller.files_read
        return trouble

    def _time_of_others_s(self) -> float:
        return self._network.busy_s + self.controller.busy_s + self._waited_for_traffic_s

    def _warm_up(self, advance: Advance) -> Snapshot:
        timeline = self.timeline
        time_ns = timeline.begin_ns
        while time_ns < timeline.lead_in_ns:
            stride_ns = min(_WARM_UP_STRIDE_NS, timeline.lead_in_ns - time_ns)
            time_ns += stride_ns
            self._traffic.call(TrafficSource.skip, time_ns)
            advance(stride_ns / NS_PER_S)
        advance((timeline.origin_ns - time_ns) / NS_PER_S)
        self._awaited_traffic.append(self._traffic.ask(TrafficSource.drive, [time_ns]))
        return self._take_snapshots()[0]

    def _ask_traffic(self, after_ns: int, stride_ns: int) -> None:
        """The last step, which lasts no time, still needs the one after it."""
        step_ns = self.timeline.step_ns
        last_ns = min(after_ns + stride_ns, self.timeline.end_ns + step_ns)
        if times_ns := list(range(after_ns + step_ns, last_ns + 1, step_ns)):
            commands, self._commands = self._commands, []
            self._awaited_traffic.append(self._traffic.ask(TrafficSource.drive, times_ns, commands))

    def _take_snapshots(self) -> list[Snapshot]:
        asked_s, busy_s = time.perf_counter(), self._traffic.busy_s
        snapshots = self._awaited_traffic.popleft()()
        waited_s = time.perf_counter() - asked_s
        self._waited_for_traffic_s += min(waited_s, self._traffic.busy_s - busy_s)
        for snapshot in snapshots:
            if snapshot.entered or snapshot.applied:
                self._writer.put(self._recorder.add_traffic, snapshot)
                self._register.add(snapshot.states, snapshot.entered)
        return snapshots

    def _ask_network(
        self, until_ns: int, snapshots: Sequence[Snapshot] = (), orders: Orders | None = None
    ) -> bool:
        """Whether ns-3 will stop before then, to hand the controller what has reached the cloud."""
        stop_ns = until_ns if self._wake_ns is None else min(self._wake_ns, until_ns)
        wakes = stop_ns < until_ns
        self._await_stretch = self._network.ask(
            NetworkWorker.run, stop_ns, wakes, snapshots, orders
        )
        return wakes

    def _take_stretch(self) -> Inbox | None:
        stretch = self._await_stretch()
        self._commands += stretch.commands
        if stretch.true_checks:
            self._writer.put(self._recorder.add_true_checks, stretch.true_checks)
        if stretch.records:
            self._writer.put(self._recorder.add_records, stretch.records)
        for cycle in stretch.cycles:
            self._writer.put(self._recorder.add_cycle, cycle)
            self.on_switchover(cycle)
        return stretch.inbox

    def _wake(self, now_ns: int, inbox: Inbox, is_first: bool) -> Orders:
        newcomers = self._register.introduce(inbox.reports["vehicle"])
        cycle = (now_ns - self.timeline.origin_ns) // self.timeline.cycle_ns
        busy_s = self.controller.busy_s
        await_turn = self.controller.ask(ControllerWorker.wake, now_ns, newcomers, inbox)
        # With no packets, ns-3's time is hardly enough for SUMO, and the writer has little to do.
        if not self._has_packets and is_first:
            self._writer.release()
        turn = await_turn()
        if cycle >= 0:
            self.controller_s_by_cycle[cycle] += self.controller.busy_s - busy_s
        self._writer.put(self._recorder.add_notes, turn.notes)
        self._wake_ns = turn.wake_ns
        return turn.orders
