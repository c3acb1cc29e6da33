"""`link` fidelity, the paper's: control messages arrive at once, and no packet is sent."""

from collections.abc import Collection

import numpy as np

from cosim.base.stations import FIRST_BASE_STATION, NOBODY
from cosim.network.protocol import Network
from cosim.plugins.relay.protocol import Relaying
from cosim.plugins.rope.check_truth import TrueLinks, measure_links
from cosim.plugins.rope.link_surveys import measure_surroundings
from cosim.plugins.rope.messages import (
    LINK_REPORT,
    MEASUREMENT,
    REPORT,
    CheckRound,
    OnBoard,
    Orders,
    Reports,
)


class LinkLevel:
    """Reports and checks are read off the true channel."""

    def __init__(self, network: Network, on_board: OnBoard, relaying: Relaying) -> None:
        self._network, self._scene, self._relaying = network, network.scene, relaying
        self._timeline = timeline = network.timeline
        self._on_board = on_board
        self._first_survey_ns = (
            timeline.lead_in_ns + timeline.cycle_ns - (on_board.survey_lead_ns or 0)
        )
        self._next_survey_ns = self._first_survey_ns if on_board.survey_lead_ns else None
        self._ordered_lcms: dict[int, tuple[int, int]] = {}
        """By vehicle: how many, and for how many cycles more."""
        self._reports: list[np.ndarray] = []
        self._link_reports: list[tuple[int, float, float, int, int]] = []

    def notice_move(self) -> None:
        """At the start of a cycle, every vehicle reports."""
        if self._on_board.wants_reports and self._timeline.starts_cycle(self._scene.now_ns):
            self._report()

    def _report(self) -> None:
        motion = self._scene.believed_motion()
        reports = np.zeros(len(self._scene.vehicles), REPORT)
        reports["time_ns"], reports["vehicle"] = self._scene.now_ns, self._scene.vehicles
        reports["x_m"], reports["y_m"] = motion.position_m.T
        reports["velocity_x_mps"], reports["velocity_y_mps"] = motion.velocity_mps.T
        reports["antenna_height_m"] = motion.antenna_height_m
        cells = self._network.cells_of(self._scene.vehicles)
        reports["base_station"] = np.where(cells == NOBODY, -1, cells - FIRST_BASE_STATION)
        self._reports.append(reports)

    def take_reports(self) -> Reports:
        """All that was sent, since nothing is lost. A survey that is due is measured now."""
        scene, measurements = self._scene, np.empty(0, MEASUREMENT)
        if self._next_survey_ns is not None and scene.now_ns >= self._next_survey_ns:
            cycle_ns = self._timeline.cycle_ns
            self._next_survey_ns = scene.now_ns + cycle_ns
            self._next_survey_ns -= (self._next_survey_ns - self._first_survey_ns) % cycle_ns
            self._report()
            cells = self._network.cells_of(scene.vehicles)
            ordered, usual = self._ordered_lcms, (self._on_board.survey_lcms, 1)
            lcms = np.array([ordered.get(v, usual)[0] for v in scene.vehicles.tolist()], int)
            self._ordered_lcms = {v: (n, left - 1) for v, (n, left) in ordered.items() if left > 1}
            measurements = measure_surroundings(scene, cells, lcms)
        reports = np.concatenate([np.empty(0, REPORT), *self._reports])
        inbox = Reports(reports, np.array(self._link_reports, LINK_REPORT), measurements)
        self._reports, self._link_reports = [], []
        return inbox

    def order(self, orders: Orders) -> list[dict[int, int]]:
        """Returns, for each round, when each sender's LCMs are due. None needs to give way here."""
        for each in orders.activations:
            until_ns = each.switchover_ns + each.cycles * self._timeline.cycle_ns
            self._relaying.schedule(each.route, each.switchover_ns, until_ns)
        for asked in orders.lcms:
            self._ordered_lcms |= dict.fromkeys(asked.vehicles, (asked.count, asked.cycles))
        now_ns = self._scene.now_ns
        return [
            dict.fromkeys(checks.senders, now_ns if checks.due_ns is None else checks.due_ns)
            for checks in orders.checks
        ]

    def report_links(self, checks: CheckRound, senders: Collection[int], links: TrueLinks) -> None:
        """Those that are truly sound pass their checks, but for `errors`."""
        if self._scene.scenario.errors.of_measurements:
            links = measure_links(self._network, checks, senders, errs=True)
        self._link_reports += [
            (checks.deadline_ns, *link[:2], *ends) for ends, link in links.items() if not link.fault
        ]
