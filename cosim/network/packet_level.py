"""`packet` fidelity: every message crosses the radios."""

from collections.abc import Callable

import numpy as np

from cosim.controllers.messages import Orders
from cosim.network import native, rows
from cosim.network.attributes import set_radio_defaults
from cosim.network.native import ns
from cosim.network.scene import Scene
from cosim.stations import Route
from cosim.units import to_ns


class PacketLevel:
    def __init__(self, scene: Scene, origin_ns: int, reports: bool) -> None:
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
        set_radio_defaults(keys.attributes)
        settings = ns.PacketNetwork.Settings()
        settings.reports = reports
        settings.cycle = cycle
        settings.origin = native.time(origin_ns)
        settings.serviceBytes = service.packet_bytes
        settings.uplinkHz = service.uplink_hz
        settings.downlinkHz = service.downlink_hz
        self._network = ns.PacketNetwork(scene.fleet, scene.loss, settings)
        power = ns.DoubleValue(keys.base_station_power_dbm)
        self._network.GetHelper().GetUu().SetBaseStationAttribute("TxPower", power)
        for station, node in zip(
            scene.base_stations.tolist(), scene.base_station_nodes, strict=True
        ):
            cell = self._network.AddBaseStation(node)
            if station in scene.off_at_ns:
                self._network.SwitchOffAt(cell, native.time(scene.off_at_ns[station]))
        self._cloud = self._network.GetCloud()
        self._recorder = self._network.GetRecorder()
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

    def notice_move(self) -> None:
        """The fleet tells the network itself."""

    def take_inbox(self) -> dict[str, np.ndarray]:
        return {
            "reports": native.to_array(self._cloud.TakeReports(), rows.REPORT),
            "link_reports": native.to_array(self._cloud.TakeLinkReports(), rows.LINK_REPORT),
        }

    def order(self, orders: Orders) -> None:
        for checks in orders.checks:
            for path_id, route in checks.routes.items():
                self._cloud.AddCheck(path_id, route)
            self._cloud.OrderChecks(
                native.time(checks.deadline_ns), native.time(checks.switchover_ns)
            )
        for activation in orders.activations:
            self._cloud.OrderPath(activation.route, native.time(activation.switchover_ns))

    def cell_of(self) -> Callable[[int], int]:
        return lambda vehicle: int(self._network.GetCell(vehicle))

    def paths_in_use(self) -> list[Route]:
        return [list(self._network.GetPathInUse(v)) for v in self._scene.vehicles.tolist()]

    def take_packets(self) -> dict[str, np.ndarray]:
        return {
            "frames": native.to_array(self._recorder.TakeFrames(), rows.FRAME),
            "journeys": native.to_array(self._recorder.TakeJourneys(), rows.JOURNEY),
            "capture": native.to_bytes(self._recorder.TakeCapture()),
        }

    def finish(self) -> None:
        self._network.Finish()
