"""`packet` fidelity: ROPE's agents, from ns3-modules/rope, carry every message over the radios."""

from collections.abc import Iterable

import numpy as np

from cosim.base.stations import Route
from cosim.base.units import CYCLE_NS
from cosim.network import native
from cosim.network.native import ns
from cosim.network.radios import Radios
from cosim.network.scene import Scene
from cosim.plugins.relay.scoring import parameters_of
from cosim.plugins.rope.messages import (
    LINK_REPORT,
    MEASUREMENT,
    REPORT,
    CheckRound,
    OnBoard,
    Orders,
    Reports,
)


class PacketLevel:
    """Passes whole arrays in and out of an `ns3::RopeProtocol`."""

    def __init__(self, radios: Radios, scene: Scene, on_board: OnBoard) -> None:
        self._radios, self._scene, self._surveys = (
            radios,
            scene,
            on_board.survey_lead_ns is not None,
        )
        native.load("rope", ["rope-protocol"])
        parameters, keys = parameters_of(scene), scene.scenario.network
        advantage_db = keys.base_station_power_dbm - keys.vehicle_power_dbm
        native.set_defaults(  # An agent must judge a link as the scorer does
            {
                "ns3::RopeEndpoint::Cycle": f"{CYCLE_NS}ns",
                "ns3::RopeEndpoint::RssThreshold": parameters.threshold_dbm,
                "ns3::RopeEndpoint::MinConnectivity": parameters.min_connectivity,
                "ns3::RopeAgent::Range": parameters.v2v_range_m,
                "ns3::RopeCloud::Range": parameters.v2i_range_m,
                "ns3::RopeCloud::DownlinkAdvantage": advantage_db,
            }
        )
        settings = ns.RopeProtocol.Settings()
        settings.cycle, settings.reports = native.time(CYCLE_NS), on_board.wants_reports
        settings.surveyLead = native.time(on_board.survey_lead_ns or 0)
        settings.surveyLcms = on_board.survey_lcms
        self._native = ns.RopeProtocol(radios.network, settings)

    def take_reports(self) -> Reports:
        """The packets that got through."""
        reports = Reports(
            native.to_array(self._native.TakeReports(), REPORT),
            native.to_array(self._native.TakeLinkReports(), LINK_REPORT),
        )
        if self._surveys:
            reports.measurements = native.to_array(self._native.TakeMeasurements(), MEASUREMENT)
            busy = map(self._radios.uu_radio.GetUplinkBusyTime, self._radios.cells)
            reports.uplink_busy_ns = [time.GetNanoSeconds() for time in busy]
        return reports

    def order(self, orders: Orders) -> list[dict[int, int]]:
        """Returns, for each round of checks, when each sender's LCMs are due."""
        dues_ns = [self._order_checks(checks) for checks in orders.checks]
        if activations := orders.activations:
            routes = _flatten(activation.route for activation in activations)
            switchovers_ns = np.array(
                [activation.switchover_ns for activation in activations], np.int64
            )
            backups = _flatten(activation.backup for activation in activations)
            keep_one_in = np.array([activation.keep_one_in for activation in activations], np.uint8)
            cycles = np.array([activation.cycles for activation in activations], np.uint8)
            count = len(activations)
            self._native.OrderPaths(routes, switchovers_ns, count, backups, keep_one_in, cycles)
        for each in orders.lcms:
            vehicles = np.array(each.vehicles, np.uint32)
            self._native.OrderBroadcastChecks(vehicles, len(vehicles), each.count, each.cycles)
        return dues_ns

    def _order_checks(self, checks: CheckRound) -> dict[int, int]:
        if not (senders := checks.senders):
            return {}
        routes, path_ids = _flatten(checks.routes.values()), np.fromiter(checks.routes, "u2")
        times_ns = checks.deadline_ns, checks.switchover_ns
        count = len(senders)
        if checks.due_ns is None:
            dues_ns, timed = np.full(count, self._scene.now_ns), 0
        else:
            dues_ns = checks.due_ns - checks.stagger_ns * np.arange(count, 0, -1) // count
            timed = count
        timing = np.array(senders, np.uint32), dues_ns, timed
        self._native.OrderChecks(routes, path_ids, len(path_ids), *timing, *times_ns)
        return dict(zip(senders, dues_ns.tolist(), strict=True))


def _flatten(routes: Iterable[Route]) -> np.ndarray:
    """One call with all of them costs far less than a call for each."""
    return np.array([number for route in routes for number in (len(route), *route)], np.uint32)
