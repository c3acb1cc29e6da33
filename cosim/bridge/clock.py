"""The one clock. Simulated time moves only here, so wall time cannot affect a result."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cosim.bridge.background import Background
from cosim.bridge.peers import Crew
from cosim.bridge.registry import Registry
from cosim.bridge.timeline import Timeline
from cosim.progress import Advance, Progress
from cosim.results.recorder import Recorder
from cosim.scenario.keys import Scenario
from cosim.units import NS_PER_S
from cosim.world import World

_WARM_UP_STRIDE_NS = 10 * NS_PER_S


class Clock:
    """Call `start`, exhaust `turns`, and call `finish`."""

    timeline: Timeline

    def __init__(
        self,
        crew: Crew,
        scenario: Scenario,
        recorder: Recorder,
        writer: Background,
        sumo: dict[str, Any],
    ) -> None:
        """`sumo` opens the traffic process: with SUMO's arguments, or with a tape."""
        module = "replay" if "tape" in sumo else "worker"
        self._traffic, self._sumo = crew.start("traffic", f"cosim.traffic.{module}"), sumo
        # Traffic that nothing can act on, and nobody watches, may run a whole cycle ahead.
        self._in_lockstep = scenario.can_act_on_traffic or sumo.get("gui", False)
        self._network = crew.start_network()
        self.controller = crew.start_controller()
        self.on_switchover: Callable[[dict[str, Any]], None] = lambda _: None
        self.files_read: dict[str, str] = {}
        """By the user's code: the digest of each."""
        self.wall_time_s: dict[str, float] = {}
        self.controller_s_by_cycle: defaultdict[int, float] = defaultdict(float)
        self._scenario = scenario
        self._recorder, self._writer = recorder, writer
        self._registry = Registry(scenario)
        self._wake_ns: int | None = None
        self._commands: list[Any] = []
        self._waited_for_traffic_s = 0.0

    def start(self, world: World, model: Path | None, run: Path, progress: Progress) -> None:
        scenario = self._scenario
        self._network.ask("open", **world.for_network(scenario, scenario.seed))
        self.timeline = timeline = Timeline.of(scenario, **self._traffic.call("open", **self._sumo))
        self.controller.ask(
            "open",
            keys=scenario.controller.model_dump(),
            base_stations_m=world.base_stations_m,
            density_level=scenario.traffic.level,
            seed=scenario.seed,
            net_file=str(world.city.net),
            obstacles_file=str(world.city.obstacles_file),
            model=str(model) if model else None,
            start_ns=timeline.lead_in_ns,
        )
        with progress.stage("Filling the map with traffic", scenario.warmup_s) as advance:
            first = self._warm_up(advance)
        self._network.answer()
        opened = self.controller.answer()
        self._wake_ns = opened.pop("wake_ns")
        codes = self._network.call(
            "connect", timeline=timeline, first=first, run_folder=str(run), **opened
        )
        self._writer.put(self._recorder.begin, timeline.origin_ns, codes)

    def turns(self, advance: Advance) -> Iterator[int]:
        """Runs to the end, and pauses after each turn of the controller, with its time."""
        timeline, step_ns = self.timeline, self.timeline.step_ns
        started_s = time.perf_counter() - self._time_of_others_s()
        stride_ns = step_ns if self._in_lockstep else timeline.cycle_ns
        self._ask_traffic(timeline.lead_in_ns, stride_ns)
        for now_ns in range(timeline.lead_in_ns, timeline.end_ns + 1, stride_ns):
            snapshots = self._take_snapshots()
            until_ns = min(now_ns + stride_ns, timeline.end_ns)
            wakes = self._ask_network(until_ns, snapshots=snapshots)
            # SUMO computes the stride after this one while ns-3 runs this one.
            self._ask_traffic(now_ns + stride_ns, stride_ns)
            if not wakes:  # Or the writer waits, while SUMO has the second core
                self._writer.release()
            reply = self._take_network_reply()
            while self._wake_ns is not None and "inbox" in reply:
                woken_ns, orders = self._wake_ns, self._wake(self._wake_ns, reply["inbox"])
                yield woken_ns
                self._ask_network(until_ns, orders=orders)
                self._writer.release()
                reply = self._take_network_reply()
            advance(until_ns - now_ns)
        self.wall_time_s["bridge"] = time.perf_counter() - started_s - self._time_of_others_s()

    def finish(self) -> dict[str, int]:
        """Returns SUMO's counts of trouble."""
        network, controller = self._network.call("finish"), self.controller.call("finish")
        self.files_read = network["files_read"] | controller["files_read"]
        self._writer.put(self._recorder.add_ending, network)
        self._writer.put(self._recorder.add_cautions, controller["cautions"])
        self._writer.release()
        trouble: dict[str, int] = self._traffic.call("count_trouble")
        for peer in (self._traffic, self._network, self.controller):
            peer.call("close")
        return trouble

    def _time_of_others_s(self) -> float:
        return self._network.busy_s + self.controller.busy_s + self._waited_for_traffic_s

    def _warm_up(self, advance: Advance) -> Any:
        timeline = self.timeline
        time_ns = timeline.begin_ns
        while time_ns < timeline.lead_in_ns:
            stride_ns = min(_WARM_UP_STRIDE_NS, timeline.lead_in_ns - time_ns)
            time_ns += stride_ns
            self._traffic.call("skip", time_ns=time_ns)
            advance(stride_ns / NS_PER_S)
        advance((timeline.origin_ns - time_ns) / NS_PER_S)
        self._traffic.ask("drive", times_ns=[time_ns])
        return self._take_snapshots()[0]

    def _ask_traffic(self, after_ns: int, stride_ns: int) -> None:
        """The last step, which lasts no time, still needs the one after it."""
        step_ns = self.timeline.step_ns
        last_ns = min(after_ns + stride_ns, self.timeline.end_ns + step_ns)
        if times_ns := list(range(after_ns + step_ns, last_ns + 1, step_ns)):
            commands, self._commands = self._commands, []
            self._traffic.ask("drive", times_ns=times_ns, commands=commands)

    def _take_snapshots(self) -> list[Any]:
        asked_s, busy_s = time.perf_counter(), self._traffic.busy_s
        snapshots: list[Any] = self._traffic.answer()
        waited_s = time.perf_counter() - asked_s
        self._waited_for_traffic_s += min(waited_s, self._traffic.busy_s - busy_s)
        for snapshot in snapshots:
            if snapshot["entered"] or snapshot["obeyed"]:
                self._writer.put(
                    self._recorder.add_traffic, snapshot["entered"], snapshot["obeyed"]
                )
                self._registry.add(snapshot["states"], snapshot["entered"])
        return snapshots

    def _ask_network(self, until_ns: int, **given: object) -> bool:
        """Whether ns-3 will stop before then, to hand the controller what has reached the cloud."""
        wakes = self._wake_ns is not None and self._wake_ns < until_ns
        stop_ns = self._wake_ns if wakes else until_ns
        self._network.ask("run", until_ns=stop_ns, wakes=wakes, **given)
        return wakes

    def _take_network_reply(self) -> Any:
        reply = self._network.answer()
        self._commands += reply["commands"]
        if reply["truths"]:
            self._writer.put(self._recorder.add_true_checks, reply["truths"])
        for cycle in reply["cycles"]:
            self._writer.put(self._recorder.add_cycle, cycle)
            self.on_switchover(cycle)
        return reply

    def _wake(self, now_ns: int, inbox: dict[str, np.ndarray]) -> Any:
        newcomers = self._registry.introduce(inbox["reports"]["vehicle"])
        cycle = (now_ns - self.timeline.origin_ns) // self.timeline.cycle_ns
        busy_s = self.controller.busy_s
        turn = self.controller.call("wake", now_ns=now_ns, newcomers=newcomers, **inbox)
        if cycle >= 0:
            self.controller_s_by_cycle[cycle] += self.controller.busy_s - busy_s
        self._writer.put(self._recorder.add_decisions, turn["decisions"], turn["topologies"])
        self._wake_ns = turn["wake_ns"]
        return turn["orders"]
