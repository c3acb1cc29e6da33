"""`link` fidelity, the paper's: control messages arrive at once, and no packet is sent."""

from itertools import pairwise

import numpy as np

from cosim.controllers.messages import Activation, CheckRound, Orders
from cosim.network import rows
from cosim.network.scene import Scene
from cosim.stations import CLOUD, NOBODY, Route
from cosim.units import NS_PER_S, to_ns
from pyrope.motion import connectivity

_CYCLES_THAT_A_PATH_LASTS = 2


class LinkLevel:
    def __init__(self, scene: Scene, origin_ns: int, reports: bool) -> None:
        self._scene = scene
        self._origin_ns = origin_ns
        self._sends_reports = reports
        self._parameters = scene.scenario.controller.parameters
        self._cycle_ns = to_ns(self._parameters.cycle_s)
        self._reports: list[np.ndarray] = []
        self._link_reports: list[tuple[int, float, float, int, int]] = []
        self._activations: list[Activation] = []

    def codes(self) -> dict[str, list[str]]:
        return {}

    def notice_move(self) -> None:
        now_ns = self._scene.now_ns
        if (now_ns - self._origin_ns) % self._cycle_ns:
            return
        oldest_ns = now_ns - _CYCLES_THAT_A_PATH_LASTS * self._cycle_ns
        self._activations = [a for a in self._activations if a.switchover_ns > oldest_ns]
        if self._sends_reports:
            motion = self._scene.motion()
            reports = np.zeros(len(motion), rows.REPORT)
            reports["time_ns"], reports["vehicle"] = now_ns, self._scene.vehicles
            reports["x_m"], reports["y_m"] = motion.position_m.T
            reports["velocity_x_mps"], reports["velocity_y_mps"] = motion.velocity_mps.T
            reports["antenna_height_m"] = motion.antenna_height_m
            self._reports.append(reports)

    def take_inbox(self) -> dict[str, np.ndarray]:
        inbox = {
            "reports": np.concatenate([np.empty(0, rows.REPORT), *self._reports]),
            "link_reports": np.array(self._link_reports, rows.LINK_REPORT),
        }
        self._reports, self._link_reports = [], []
        return inbox

    def order(self, orders: Orders) -> None:
        for checks in orders.checks:
            self._check(checks)
        self._activations += orders.activations

    def _cells(self) -> dict[int, int]:
        return dict(
            zip(self._scene.vehicles.tolist(), self._scene.associate()[0].tolist(), strict=True)
        )

    def _check(self, checks: CheckRound) -> None:
        cells = self._cells()
        links = sorted({link for route in checks.routes.values() for link in pairwise(route)})
        links = [
            (a, b) for a, b in links if a in cells and (cells[a] if b == CLOUD else b in cells)
        ]
        measured = self._scene.measure(
            np.array([a for a, _ in links], np.int64),
            np.array([cells[a] if b == CLOUD else b for a, b in links], np.int64),
        )
        lead_s = (checks.switchover_ns - self._scene.now_ns) / NS_PER_S
        lasting = connectivity(measured.duration_s - lead_s, self._parameters.cycle_s)
        for link, rss_dbm, share in zip(links, measured.rss_dbm, lasting, strict=True):
            if (
                rss_dbm > self._parameters.threshold_dbm
                and share > self._parameters.min_connectivity
            ):
                self._link_reports.append((checks.deadline_ns, rss_dbm, share, *link))

    def paths_in_use(self) -> list[Route]:
        cells = self._cells()
        started = (a for a in self._activations if a.switchover_ns <= self._scene.now_ns)
        ordered = {activation.route[0]: activation.route for activation in started}
        routes = (ordered.get(vehicle, [vehicle, CLOUD]) for vehicle in cells)
        return [[*route[:-1], cells.get(route[-2], NOBODY)] for route in routes]

    def take_packets(self) -> dict[str, np.ndarray]:
        return {
            "frames": np.empty(0, rows.FRAME),
            "journeys": np.empty(0, rows.JOURNEY),
            "capture": np.empty(0, np.uint8),
        }

    def finish(self) -> None:
        """Nothing is under way."""
