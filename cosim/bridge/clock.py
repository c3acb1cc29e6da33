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
        *,
        replays: bool,
    ) -> None:
        self._traffic = crew.start("traffic", f"cosim.traffic.{'replay' if replays else 'worker'}")
        self._network = crew.start_network()
        self.controller = crew.start_controller()
        self.on_switchover: Callable[[np.ndarray, dict[str, Any]], None] = lambda *_: None
        self.wall_time_s: dict[str, float] = {}
        self.controller_s_by_cycle: defaultdict[int, float] = defaultdict(float)
        self._scenario = scenario
        self._recorder, self._writer = recorder, writer
        self._registry = Registry(scenario)
        self._wake_ns: int | None = None
        self._commands: list[Any] = []
        self._waited_for_traffic_s = 0.0

    def start(
        self, world: World, sumo: dict[str, Any], model: Path | None, run: Path, progress: Progress
    ) -> None:
        scenario = self._scenario
        self._network.ask("open", **world.for_network(scenario, scenario.seed))
        self.timeline = timeline = Timeline.of(scenario, **self._traffic.call("open", **sumo))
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
            self._current = self._warm_up(advance)
        self._network.answer()
        opened = self.controller.answer()
        self._wake_ns = opened.pop("wake_ns")
        times = {"start_ns": timeline.lead_in_ns, "origin_ns": timeline.origin_ns}
        codes = self._network.call("connect", run_folder=str(run), **times, **opened)
        self._writer.do(self._recorder.begin, timeline.origin_ns, codes)

    def turns(self, advance: Advance) -> Iterator[int]:
        """Runs to the end, and pauses after each turn of the controller, with its time."""
        timeline, step_ns = self.timeline, self.timeline.step_ns
        started_s = time.perf_counter() - self._time_of_others_s()
        self._traffic.ask("advance", time_ns=timeline.lead_in_ns + step_ns)
        for now_ns in range(timeline.lead_in_ns, timeline.end_ns + 1, step_ns):
            current, following = self._current, self._take_snapshot()
            if now_ns < timeline.end_ns:
                # SUMO computes the step after this one while ns-3 runs this one.
                commands, self._commands = self._commands, []
                self._traffic.ask("advance", time_ns=now_ns + 2 * step_ns, commands=commands)
            until_ns = min(now_ns + step_ns, timeline.end_ns)
            reply = self._network.call(
                "step",
                states=current["states"],
                entered=current["entered"],
                following=following["states"],
                step_ns=step_ns,
                scored=timeline.is_switchover(now_ns),
                **self._next_stop(until_ns),
            )
            if "switchover" in reply:
                self._writer.do(self._recorder.add_cycle, now_ns, current["states"], reply)
                self.on_switchover(current["states"], reply)
            self._commands += reply["commands"]
            while self._wake_ns is not None and "inbox" in reply:
                woken_ns, orders = self._wake_ns, self._wake(self._wake_ns, reply["inbox"])
                yield woken_ns
                reply = self._network.call("order", orders=orders, **self._next_stop(until_ns))
                self._writer.do(self._recorder.add_true_checks, reply["truths"])
                self._commands += reply["commands"]
            advance(until_ns - now_ns)
            self._current = following
        self.wall_time_s["bridge"] = time.perf_counter() - started_s - self._time_of_others_s()

    def finish(self) -> dict[str, int]:
        """Returns SUMO's counts of trouble."""
        self._writer.do(self._recorder.add_ending, self._network.call("finish"))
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
        self._traffic.ask("advance", time_ns=time_ns)
        return self._take_snapshot()

    def _take_snapshot(self) -> Any:
        asked_s, busy_s = time.perf_counter(), self._traffic.busy_s
        snapshot = self._traffic.answer()
        waited_s = time.perf_counter() - asked_s
        self._waited_for_traffic_s += min(waited_s, self._traffic.busy_s - busy_s)
        if snapshot["entered"] or snapshot["obeyed"]:
            self._writer.do(self._recorder.add_traffic, snapshot["entered"], snapshot["obeyed"])
            self._registry.add(snapshot["states"], snapshot["entered"])
        return snapshot

    def _next_stop(self, until_ns: int) -> dict[str, Any]:
        """ns-3 stops at each wake-up of the controller, to hand over what has reached the cloud."""
        wakes = self._wake_ns is not None and self._wake_ns < until_ns
        return {"until_ns": self._wake_ns if wakes else until_ns, "wakes": wakes}

    def _wake(self, now_ns: int, inbox: dict[str, np.ndarray]) -> Any:
        newcomers = self._registry.introduce(inbox["reports"]["vehicle"])
        cycle = (now_ns - self.timeline.origin_ns) // self.timeline.cycle_ns
        busy_s = self.controller.busy_s
        turn = self.controller.call("wake", now_ns=now_ns, newcomers=newcomers, **inbox)
        if cycle >= 0:
            self.controller_s_by_cycle[cycle] += self.controller.busy_s - busy_s
        self._writer.do(self._recorder.add_decisions, turn["decisions"], turn["topologies"])
        self._wake_ns = turn["wake_ns"]
        return turn["orders"]
