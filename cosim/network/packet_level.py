"""`packet` fidelity: every message crosses the radios."""

from collections.abc import Collection, Iterable
from itertools import islice

import numpy as np

from cosim.controllers.messages import CheckRound, OnBoard, Orders
from cosim.network import native, rows
from cosim.network.native import ns
from cosim.network.scene import Scene
from cosim.network.scoring import SoundLinks, find_sound_links
from cosim.stations import Route, is_among
from cosim.units import to_ns
from pyrope.arrays import Ints


class PacketLevel:
    def __init__(self, scene: Scene, origin_ns: int, on_board: OnBoard) -> None:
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
        asked = {
            "RelayEndpoint::FallsBack": on_board.falls_back,
            "RelayNetDevice::RemoteThreshold": on_board.relay_below_dbm,
        }
        native.set_defaults(
            {
                name: value
                for name, value in asked.items()
                if value is not None and f"ns3::{name}" not in keys.attributes
            }
        )
        settings = ns.PacketNetwork.Settings()
        settings.reports = on_board.wants_reports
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

    def order(self, orders: Orders) -> list[dict[int, int]]:
        """Returns, for each round, when each sender's LCMs are due."""
        dues_ns = [self._order_checks(checks) for checks in orders.checks]
        if activations := orders.activations:
            routes = _flatten(own.route for own in activations)
            switchovers_ns = np.array([own.switchover_ns for own in activations], np.int64)
            self.network.OrderPaths(routes, switchovers_ns, len(activations))
        for order in orders.traffic:
            self.network.OrderTraffic(order.vehicle, order.speed_mps, " ".join(order.edges))
        return dues_ns

    def _order_checks(self, checks: CheckRound) -> dict[int, int]:
        if not (senders := checks.senders):
            return {}
        routes, path_ids = _flatten(checks.routes.values()), np.fromiter(checks.routes, "u2")
        times_ns = checks.deadline_ns, checks.switchover_ns
        if checks.due_ns is None:
            self.network.OrderChecks(routes, path_ids, len(path_ids), *times_ns)
            return dict.fromkeys(senders, self._scene.now_ns)
        count = len(senders)
        dues_ns = checks.due_ns - checks.stagger_ns * np.arange(count, 0, -1) // count
        timing = np.array(senders, np.uint32), dues_ns, count
        self.network.ScheduleChecks(routes, path_ids, len(path_ids), *timing, *times_ns)
        return dict(zip(senders, dues_ns.tolist(), strict=True))

    def measure(self, checks: CheckRound, senders: Collection[int]) -> SoundLinks:
        """The truly sound links, whatever the LCMs will find."""
        return find_sound_links(self._scene, checks, senders, self._cells_of)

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

    def list_discoverers(self) -> list[int]:
        return list(native.to_numbers(self.network.ListDiscoverers(), np.uint32).tolist())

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
