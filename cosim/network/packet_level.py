"""`packet` fidelity: every message crosses the radios."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from cosim.base.arrays import Ints
from cosim.base.stations import Route, is_among
from cosim.base.units import to_ns
from cosim.bridge.messages.control import LINK_REPORT, MEASUREMENT, REPORT, Inbox
from cosim.bridge.messages.network import (
    FRAME,
    FRESHNESS,
    JOURNEY,
    LOAD,
    RECEPTION,
    BroadcastCounts,
    PacketRecords,
    RadioFacts,
)
from cosim.bridge.messages.orders import CheckRound, OnBoard, Orders
from cosim.bridge.messages.traffic import Command
from cosim.network import native
from cosim.network.broadcasts import describe_beacons, start_meter
from cosim.network.idle_settings import falls_back
from cosim.network.level import Level
from cosim.network.native import ns
from cosim.network.plugged_in import declare_kinds, make_control_plane, make_v2v_radio
from cosim.network.road import Road
from cosim.network.routing import make_routing
from cosim.network.scene import Scene
from cosim.scenario.keys import Scenario


class PacketLevel(Level):
    """Assembles an `ns3::PacketNetwork`, and passes whole arrays in and out of it."""

    def __init__(
        self, scene: Scene, origin_ns: int, on_board: OnBoard, bounds_m: Sequence[float]
    ) -> None:
        super().__init__(scene)
        scenario = scene.scenario
        keys, service = scenario.network, scenario.service
        _set_defaults(scenario, on_board)
        self._falls_back, self._backups = falls_back(scenario, on_board), 0
        self.v2v_radio = make_v2v_radio(keys)
        self._control_plane = make_control_plane(scenario)
        settings = ns.PacketNetwork.Settings()
        settings.v2vRadio = self.v2v_radio
        if self._control_plane:
            settings.controlPlane = self._control_plane
        settings.reports = on_board.wants_reports
        settings.surveyLead = native.time(on_board.survey_lead_ns or 0)
        settings.surveyChecks = on_board.survey_lcms
        self._surveys = on_board.survey_lead_ns is not None
        settings.cycle = native.time(to_ns(scenario.controller.parameters.cycle_s))
        settings.origin = native.time(origin_ns)
        settings.serviceBytes = service.packet_bytes
        settings.uplinkHz = service.uplink_hz
        settings.downlinkHz = service.downlink_hz
        settings.takesShortcuts = not _may_depend_on_ip(scenario)
        settings.sidelinkLoss = scene.sidelink_loss
        settings.beacons = describe_beacons(scenario)
        self.network = ns.PacketNetwork(scene.fleet, scene.loss, settings)
        if keys.routing_helper:
            self.network.GetHelper().SetRouting(make_routing(keys.routing_helper))
        self.road = Road(self.network.GetRoad())
        self._meter = (
            start_meter(scenario, bounds_m, self.network) if scenario.may_broadcast else None
        )
        for node, unit in zip(scene.roadside_nodes, scenario.roadside_units, strict=False):
            off_at = [] if unit.off_at_s is None else [native.time(to_ns(unit.off_at_s))]
            self.network.AddRoadsideUnit(node, describe_beacons(scenario, unit.beacon_hz), *off_at)
        power = ns.DoubleValue(keys.base_station_power_dbm)
        self.network.GetHelper().GetUu().SetBaseStationAttribute("TxPower", power)
        self.cells = [self.network.AddBaseStation(node) for node in scene.base_station_nodes]
        for station, cell in zip(scene.base_stations.tolist(), self.cells, strict=True):
            if station in scene.off_at_ns:
                self.network.SwitchOffAt(cell, native.time(scene.off_at_ns[station]))
        self._recorder = self.network.GetRecorder()
        self._kind_names = declare_kinds(scenario.trace, self._recorder.GetKinds())
        if scenario.trace.pcap:
            self._recorder.EnableCapture()

    def describe_radios(self) -> RadioFacts:
        """For the reader of the packet tables."""
        listed = {
            "kind": self._kind_names,
            "link": self._recorder.GetLinkNames(),
            "outcome": self._recorder.GetOutcomeNames(),
            "fate": self._recorder.GetFateNames(),
        }
        names = {column: [str(name) for name in names] for column, names in listed.items()}
        return RadioFacts(names, self.v2v_radio.GetFrameDuration().GetNanoSeconds())

    def notice_move(self, entered: dict[int, str]) -> None:
        """Names the new vehicles, and starts their streams."""
        service = self._scene.scenario.service
        for vehicle, name in entered.items():
            self.network.SetName(vehicle, name)
            if is_among(vehicle, service.stream_ratio):
                rate_hz = service.stream_bps / 8 / service.stream_packet_bytes
                self.network.AddStream(vehicle, service.stream_packet_bytes, rate_hz)

    def take_inbox(self) -> Inbox:
        """The packets that got through."""
        if not self._control_plane:
            return Inbox(np.empty(0, REPORT), np.empty(0, LINK_REPORT))
        inbox = Inbox(
            native.to_array(self._control_plane.TakeReports(), REPORT),
            native.to_array(self._control_plane.TakeLinkReports(), LINK_REPORT),
        )
        if self._surveys:
            inbox.measurements = native.to_array(
                self._control_plane.TakeMeasurements(), MEASUREMENT
            )
            inbox.uplink_busy_ns = [c.GetUplinkBusyTime().GetNanoSeconds() for c in self.cells]
        return inbox

    def order(self, orders: Orders) -> list[dict[int, int]]:
        """The control plane makes packets of them."""
        dues_ns = [self._order_checks(checks) for checks in orders.checks]
        if activations := orders.activations:
            routes = _flatten(activation.route for activation in activations)
            switchovers_ns = np.array(
                [activation.switchover_ns for activation in activations], np.int64
            )
            backups = _flatten(activation.backup for activation in activations)
            self._backups += len(backups) > len(activations)
            keep_one_in = np.array([activation.keep_one_in for activation in activations], np.uint8)
            self.network.OrderPaths(routes, switchovers_ns, len(activations), backups, keep_one_in)
        for order in orders.traffic:
            self.network.OrderTraffic(order.vehicle, order.speed_mps, " ".join(order.edges))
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
        self.network.OrderChecks(routes, path_ids, len(path_ids), *timing, *times_ns)
        return dict(zip(senders, dues_ns.tolist(), strict=True))

    def take_commands(self) -> list[Command]:
        """From orders that got through, and from applications."""
        return self.road.take_commands()

    def cells_of(self, vehicles: Ints) -> Ints:
        """The cell that each terminal is attached to."""
        cells = np.zeros(len(vehicles), np.uint32)
        if len(vehicles):
            self.network.GetCells(vehicles.astype(np.uint32), len(vehicles), cells)
        return cells.astype(np.int64)

    def paths_in_use(self) -> list[Route]:
        """As each vehicle's own relay layer has it."""
        numbers = iter(native.to_numbers(self.network.ListPathsInUse(), np.uint32).tolist())
        return [list(islice(numbers, length)) for length in numbers]

    def list_discoverers(self) -> list[int]:
        """As each vehicle's own relay layer has it."""
        return list(native.to_numbers(self.network.ListDiscoverers(), np.uint32).tolist())

    def take_packets(self) -> PacketRecords:
        """Empties the C++ recorder."""
        return PacketRecords(
            native.to_array(self._recorder.TakeFrames(), FRAME),
            native.to_array(self._recorder.TakeJourneys(), JOURNEY),
            native.to_numbers(self._recorder.TakeCapture(), np.uint8),
        )

    def take_counts(self) -> BroadcastCounts | None:
        """Empties the C++ meter."""
        if not self._meter:
            return None
        rows = self._meter.TakeRows()
        return BroadcastCounts(
            native.to_array(rows.receptions, RECEPTION),
            native.to_array(rows.freshness, FRESHNESS),
            native.to_array(rows.loads, LOAD),
        )

    def find_cautions(self) -> Iterator[str]:
        """For what was ordered in vain."""
        if self._backups and not self._falls_back:
            yield "the controller ordered backups, which no vehicle takes without falls_back."

    def finish(self) -> None:
        """Silences the radios, and closes the journeys that are under way."""
        self.network.Finish()


def _may_depend_on_ip(scenario: Scenario) -> bool:
    """Whether anything could tell that our own packets had not been through ns-3's IP."""
    is_set = any(re.search("Ip|Udp|Socket|Queue", name) for name in scenario.network.attributes)
    return is_set or scenario.is_added_to or scenario.trace.pcap


def _set_defaults(scenario: Scenario, on_board: OnBoard) -> None:
    """What the controller asks of the vehicles gives way to `network.attributes`."""
    keys, beacons = scenario.network, scenario.beacons
    defaults: dict[str, bool | float | str | None] = {
        "ns3::SlotNetDevice::TxPower": keys.vehicle_power_dbm,
        "ns3::RelayGatewayNetDevice::BackhaulDelay": f"{to_ns(keys.backhaul_ms / 1000)}ns",
        "ns3::RelayEndpoint::FallsBack": on_board.falls_back,
        "ns3::RelayNetDevice::RemoteThreshold": on_board.relay_below_dbm,
        "ns3::RadioNetDevice::CongestionControl": bool(beacons and beacons.congestion_control),
        "ns3::RadioNetDevice::AlwaysListens": bool(keys.setup or scenario.trace.sources),
    }
    native.set_defaults(
        {name: v for name, v in defaults.items() if v is not None and name not in keys.attributes}
    )


def _flatten(routes: Iterable[Route]) -> np.ndarray:
    """One call with all of them costs far less than a call for each."""
    return np.array([number for route in routes for number in (len(route), *route)], np.uint32)
