"""`packet` fidelity: every message crosses the radios."""

from collections.abc import Iterable
from itertools import islice

import numpy as np

from cosim.controllers.messages import Orders
from cosim.network import native, rows
from cosim.network.native import ns
from cosim.network.scene import Scene
from cosim.network.scoring import SoundLinks, find_sound_links
from cosim.stations import Route, is_among
from cosim.units import to_ns
from pyrope.arrays import Ints

_FALLS_BACK = "ns3::RelayEndpoint::FallsBack"


class PacketLevel:
    def __init__(self, scene: Scene, origin_ns: int, wants_reports: bool, falls_back: bool) -> None:
        self._scene = scene
        keys, service = scene.scenario.network, scene.scenario.service
        parameters = scene.scenario.controller.parameters
        cycle = native.time(to_ns(parameters.cycle_s))
        native.set_defaults(
            {
                "SlotNetDevice::TxPower": keys.vehicle_power_dbm,
                "RelayGatewayNetDevice::BackhaulDelay": native.time(to_ns(keys.backhaul_ms / 1000)),
                "RopeEndpoint::Cycle": cycle,
                "RopeEndpoint::RssThreshold": parameters.threshold_dbm,
                "RopeEndpoint::MinConnectivity": parameters.min_connectivity,
                "RopeAgent::Range": parameters.v2v_range_m,
                "RopeCloud::Range": parameters.v2i_range_m,
                "RopeCloud::DownlinkAdvantage": keys.base_station_power_dbm
                - keys.vehicle_power_dbm,
            }
        )
        if _FALLS_BACK not in keys.attributes:
            ns.Config.SetDefault(_FALLS_BACK, ns.BooleanValue(falls_back))
        settings = ns.PacketNetwork.Settings()
        settings.reports = wants_reports
        settings.cycle = cycle
        settings.origin = native.time(origin_ns)
        settings.serviceBytes = service.packet_bytes
        settings.uplinkHz = service.uplink_hz
        settings.downlinkHz = service.downlink_hz
        self.network = ns.PacketNetwork(scene.fleet, scene.loss, settings)
        power = ns.DoubleValue(keys.base_station_power_dbm)
        self.network.GetHelper().GetUu().SetBaseStationAttribute("TxPower", power)
        self.cells = [self.network.AddBaseStation(node) for node in scene.base_station_nodes]
        for station, cell in zip(scene.base_stations.tolist(), self.cells, strict=True):
            if station in scene.off_at_ns:
                self.network.SwitchOffAt(cell, native.time(scene.off_at_ns[station]))
        self._cloud = self.network.GetCloud()
        self._recorder = self.network.GetRecorder()
        if scene.scenario.trace.pcap:
            self._recorder.EnableCapture()

    def codes(self) -> dict[str, list[str]]:
        """The names behind the numbers in the packet tables."""
        names = {
            "kind": self._recorder.GetKindNames(),
            "link": self._recorder.GetLinkNames(),
            "outcome": self._recorder.GetOutcomeNames(),
            "fate": self._recorder.GetFateNames(),
        }
        return {column: [str(name) for name in listed] for column, listed in names.items()}

    def notice_move(self, entered: dict[int, str]) -> None:
        service = self._scene.scenario.service
        for vehicle, name in entered.items():
            self.network.SetName(vehicle, name)
            if is_among(vehicle, service.stream_ratio):
                rate_hz = service.stream_bps / 8 / service.stream_packet_bytes
                self.network.AddStream(vehicle, service.stream_packet_bytes, rate_hz)

    def take_inbox(self) -> dict[str, np.ndarray]:
        return {
            "reports": native.to_array(self._cloud.TakeReports(), rows.REPORT),
            "link_reports": native.to_array(self._cloud.TakeLinkReports(), rows.LINK_REPORT),
        }

    def order(self, orders: Orders) -> list[SoundLinks]:
        """Returns the truly sound links of each round, whatever the LCMs will find."""
        for checks in (own for own in orders.checks if own.routes):
            routes, path_ids = _flatten(checks.routes.values()), np.fromiter(checks.routes, "u2")
            times_ns = checks.deadline_ns, checks.switchover_ns
            self.network.OrderChecks(routes, path_ids, len(path_ids), *times_ns)
        if activations := orders.activations:
            routes = _flatten(own.route for own in activations)
            switchovers_ns = np.array([own.switchover_ns for own in activations], np.int64)
            self.network.OrderPaths(routes, switchovers_ns, len(activations))
        for order in orders.traffic:
            self.network.OrderTraffic(order.vehicle, order.speed_mps, " ".join(order.edges))
        return [find_sound_links(self._scene, checks, self._cells_of) for checks in orders.checks]

    def take_commands(self) -> list[tuple[int, int, float, str]]:
        commands = self.network.TakeCommands()
        return [(own.timeNs, own.vehicle, own.speedMps, str(own.edges)) for own in commands]

    def _cells_of(self, vehicles: Ints) -> Ints:
        cells = np.zeros(len(vehicles), np.uint32)
        if len(vehicles):
            self.network.GetCells(vehicles.astype(np.uint32), len(vehicles), cells)
        return cells.astype(np.int64)

    def paths_in_use(self) -> list[Route]:
        numbers = iter(native.to_numbers(self.network.ListPathsInUse(), np.uint32).tolist())
        return [list(islice(numbers, length)) for length in numbers]

    def take_packets(self) -> dict[str, np.ndarray]:
        return {
            "frames": native.to_array(self._recorder.TakeFrames(), rows.FRAME),
            "journeys": native.to_array(self._recorder.TakeJourneys(), rows.JOURNEY),
            "capture": native.to_numbers(self._recorder.TakeCapture(), np.uint8),
        }

    def finish(self) -> None:
        self.network.Finish()


def _flatten(routes: Iterable[Route]) -> np.ndarray:
    """One call with all of them costs far less than a call for each."""
    return np.array([number for route in routes for number in (len(route), *route)], np.uint32)
