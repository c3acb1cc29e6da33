"""`link` fidelity, the paper's: control messages arrive at once, and no packet is sent."""

from collections.abc import Collection
from operator import attrgetter

import numpy as np

from cosim.base.arrays import Ints
from cosim.base.stations import CLOUD, FIRST_BASE_STATION, NOBODY, Route
from cosim.bridge.messages.control import LINK_REPORT, MEASUREMENT, REPORT, Inbox
from cosim.bridge.messages.orders import Activation, CheckRound, OnBoard, Orders
from cosim.bridge.messages.traffic import Command
from cosim.network.level import Level
from cosim.network.link_surveys import measure_surroundings
from cosim.network.scene import Scene
from cosim.network.scoring import SoundLinks, find_sound_links
from cosim.scenario.plugins import resolve
from cosim.scenario.timeline import Timeline

_CYCLES_THAT_A_PATH_LASTS = 2


class LinkLevel(Level):
    """Reports and checks are read off the true channel."""

    def __init__(self, scene: Scene, timeline: Timeline, on_board: OnBoard) -> None:
        super().__init__(scene)
        self._timeline = timeline
        self._on_board = on_board
        self._first_survey_ns = (
            timeline.lead_in_ns + timeline.cycle_ns - (on_board.survey_lead_ns or 0)
        )
        self._next_survey_ns = self._first_survey_ns if on_board.survey_lead_ns else None
        true_paths = scene.scenario.controller.declared.true_paths
        self._pick_true_paths = resolve(true_paths) if true_paths else None
        self._reports: list[np.ndarray] = []
        self._link_reports: list[tuple[int, float, float, int, int]] = []
        self._activations: list[Activation] = []
        self._commands: list[Command] = []

    def notice_move(self, entered: dict[int, str]) -> None:
        """At the start of a cycle, every vehicle reports."""
        now_ns = self._scene.now_ns
        if not self._timeline.starts_cycle(now_ns):
            return
        oldest_ns = now_ns - _CYCLES_THAT_A_PATH_LASTS * self._timeline.cycle_ns
        self._activations = [a for a in self._activations if a.switchover_ns > oldest_ns]
        if self._on_board.wants_reports:
            self._report()

    def _report(self) -> None:
        motion = self._scene.believed_motion()
        reports = np.zeros(len(self._scene.vehicles), REPORT)
        reports["time_ns"], reports["vehicle"] = self._scene.now_ns, self._scene.vehicles
        reports["x_m"], reports["y_m"] = motion.position_m.T
        reports["velocity_x_mps"], reports["velocity_y_mps"] = motion.velocity_mps.T
        reports["antenna_height_m"] = motion.antenna_height_m
        cells = self.cells_of(self._scene.vehicles)
        reports["base_station"] = np.where(cells == NOBODY, -1, cells - FIRST_BASE_STATION)
        self._reports.append(reports)

    def take_inbox(self) -> Inbox:
        """All that was sent, since nothing is lost. A survey that is due is measured now."""
        scene, measurements = self._scene, np.empty(0, MEASUREMENT)
        if self._next_survey_ns is not None and scene.now_ns >= self._next_survey_ns:
            cycle_ns = self._timeline.cycle_ns
            self._next_survey_ns = scene.now_ns + cycle_ns
            self._next_survey_ns -= (self._next_survey_ns - self._first_survey_ns) % cycle_ns
            self._report()
            cells = self.cells_of(scene.vehicles)
            measurements = measure_surroundings(scene, cells, self._on_board.survey_lcms)
        reports = np.concatenate([np.empty(0, REPORT), *self._reports])
        inbox = Inbox(reports, np.array(self._link_reports, LINK_REPORT), measurements)
        self._reports, self._link_reports = [], []
        return inbox

    def order(self, orders: Orders) -> list[dict[int, int]]:
        """Returns, for each round, when each sender's LCMs are due. None needs to give way here."""
        self._activations += orders.activations
        self._activations.sort(key=attrgetter("switchover_ns"))
        now_ns = self._scene.now_ns
        self._commands += [
            Command(now_ns, order.vehicle, "route", words=" ".join(order.edges))
            if order.edges
            else Command(now_ns, order.vehicle, "speed", (order.speed_mps,))
            for order in orders.traffic
        ]
        return [
            dict.fromkeys(checks.senders, now_ns if checks.due_ns is None else checks.due_ns)
            for checks in orders.checks
        ]

    def take_commands(self) -> list[Command]:
        """Each as soon as it was ordered."""
        commands, self._commands = self._commands, []
        return commands

    def measure(self, checks: CheckRound, senders: Collection[int]) -> SoundLinks:
        """The truly sound links, which are also those that are reported, but for `errors`."""
        sound = passed = super().measure(checks, senders)
        if self._scene.scenario.errors.of_measurements:
            passed = find_sound_links(self._scene, checks, senders, self.cells_of, errs=True)
        deadline_ns = (checks.deadline_ns,)
        self._link_reports += [deadline_ns + values + link for link, values in passed.items()]
        return sound

    def cells_of(self, vehicles: Ints) -> Ints:
        """The strongest base station, with no hysteresis."""
        return self._scene.associate(vehicles)[0]

    def paths_in_use(self) -> list[Route]:
        """As they were ordered, unless the method picks them on the true channel."""
        if self._pick_true_paths:
            return list(self._pick_true_paths(self._scene))
        vehicles = self._scene.vehicles
        cells = dict(zip(vehicles.tolist(), self.cells_of(vehicles).tolist(), strict=True))
        started = (a for a in self._activations if a.switchover_ns <= self._scene.now_ns)
        ordered = {activation.route[0]: activation.route for activation in started}
        routes = (ordered.get(vehicle, [vehicle, CLOUD]) for vehicle in cells)
        return [[*route[:-1], cells.get(route[-2], NOBODY)] for route in routes]
