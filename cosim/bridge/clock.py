"""The one clock. Simulated time moves only here, so wall time cannot affect a result."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.bridge.interrupts import interrupts_held
from cosim.bridge.peers import Crew
from cosim.bridge.registry import Registry
from cosim.errors import InputError
from cosim.progress import Advance, Progress
from cosim.results.recorder import Recorder
from cosim.scenario.keys import Scenario
from cosim.units import NS_PER_S, to_ns
from cosim.world import World
from pyrope.parameters import HISTORY_SAMPLES

_WARM_UP_STRIDE_NS = 10 * NS_PER_S


@dataclass(frozen=True)
class Timeline:
    begin_ns: int
    """SUMO starts, alone."""
    lead_in_ns: int
    """The network and the controller join, so that they have a history when it counts."""
    origin_ns: int
    """The service and the record start."""
    end_ns: int
    step_ns: int
    cycle_ns: int

    @classmethod
    def of(cls, scenario: Scenario, begin_ns: int, step_ns: int) -> "Timeline":
        cycle_ns = to_ns(scenario.controller.parameters.cycle_s)
        if cycle_ns % step_ns or begin_ns < 0:
            raise InputError(
                f"map.sumo_config: it begins at {begin_ns / NS_PER_S} s in steps of "
                f"{step_ns / NS_PER_S} s. Give a begin of 0 or more, and a step-length that "
                "divides one second."
            )
        origin_ns = begin_ns + to_ns(scenario.warmup_s)
        lead_in_ns = max(begin_ns, origin_ns - HISTORY_SAMPLES * cycle_ns)
        end_ns = origin_ns + to_ns(scenario.duration_s)
        return cls(begin_ns, lead_in_ns, origin_ns, end_ns, step_ns, cycle_ns)


class Clock:
    def __init__(self, crew: Crew, recorder: Recorder) -> None:
        self._traffic = crew.start_traffic()
        self._network = crew.start_network()
        self._controller = crew.start_controller()
        self._recorder = recorder
        self._registry = Registry()
        self._wake_ns: int | None = None

    def run(
        self,
        scenario: Scenario,
        world: World,
        sumo_arguments: list[str],
        model: Path | None,
        progress: Progress,
    ) -> dict[str, int]:
        """Returns SUMO's counts of trouble."""
        timeline = Timeline.of(scenario, **self._traffic.call("open", arguments=sumo_arguments))
        self._controller.ask(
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
            current = self._warm_up(timeline, advance)
        opened = self._controller.answer()
        self._wake_ns = opened["wake_ns"]
        self._network.call(
            "open",
            scenario=scenario.model_dump(),
            seed=scenario.seed,
            obstacles_file=str(world.city.obstacles_file),
            base_stations_m=world.base_stations_m,
        )
        codes = self._network.call(
            "connect",
            start_ns=timeline.lead_in_ns,
            origin_ns=timeline.origin_ns,
            reports=opened["wants_reports"],
        )
        self._recorder.begin(timeline.origin_ns, codes)

        title = f"Simulating {scenario.duration_s:.0f} s"
        with progress.stage(title, timeline.end_ns - timeline.lead_in_ns) as advance:
            self._run_steps(timeline, current, advance)
        self._recorder.add_packets(**self._network.call("finish"))
        trouble: dict[str, int] = self._traffic.call("count_trouble")
        self._traffic.call("close")
        self._controller.call("close")
        return trouble

    def _warm_up(self, timeline: Timeline, advance: Advance) -> Any:
        time_ns = timeline.begin_ns
        while time_ns < timeline.lead_in_ns:
            stride_ns = min(_WARM_UP_STRIDE_NS, timeline.lead_in_ns - time_ns)
            time_ns += stride_ns
            self._traffic.call("skip", time_ns=time_ns)
            advance(stride_ns / NS_PER_S)
        advance((timeline.origin_ns - time_ns) / NS_PER_S)
        self._traffic.ask("advance", time_ns=time_ns)
        return self._take_states()

    def _take_states(self) -> Any:
        snapshot = self._traffic.answer()
        self._recorder.add_names(snapshot["entered"])
        self._registry.add(snapshot["states"], snapshot["entered"])
        return snapshot["states"]

    def _run_steps(self, timeline: Timeline, current: Any, advance: Advance) -> None:
        step_ns = timeline.step_ns
        self._traffic.ask("advance", time_ns=timeline.lead_in_ns + step_ns)
        for now_ns in range(timeline.lead_in_ns, timeline.end_ns + 1, step_ns):
            following = self._take_states()
            if now_ns < timeline.end_ns:
                # SUMO computes the step after this one while ns-3 runs this one.
                self._traffic.ask("advance", time_ns=now_ns + 2 * step_ns)
            self._network.call("move", states=current, following=following, step_ns=step_ns)

            since_origin_ns = now_ns - timeline.origin_ns
            if since_origin_ns > 0 and since_origin_ns % timeline.cycle_ns == 0:
                scored, packets = self._network.call("score"), self._network.call("take_packets")
                with interrupts_held():
                    self._recorder.add_switchover(now_ns, current, **scored)
                    self._recorder.add_packets(**packets)
            if now_ns < timeline.end_ns:
                self._run_network_until(now_ns + step_ns)
                advance(step_ns)
            current = following

    def _run_network_until(self, until_ns: int) -> None:
        """Stops at each wake-up of the controller, and hands over what has reached the cloud."""
        while self._wake_ns is not None and self._wake_ns < until_ns:
            self._network.call("advance", time_ns=self._wake_ns)
            inbox = self._network.call("take_inbox")
            newcomers = self._registry.introduce(inbox["reports"]["vehicle"])
            turn = self._controller.call("wake", now_ns=self._wake_ns, newcomers=newcomers, **inbox)
            self._recorder.add_true_checks(self._network.call("order", orders=turn["orders"]))
            self._recorder.add_decisions(turn["decisions"], turn["topologies"])
            self._wake_ns = turn["wake_ns"]
        self._network.call("advance", time_ns=until_ns)
