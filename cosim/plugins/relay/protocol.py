"""The relay layer and the service in ns-3, and the paths in use at both fidelities."""

from collections.abc import Callable
from itertools import islice
from typing import Any, cast

import numpy as np

from cosim.base.stations import CLOUD, NOBODY, Route, is_among
from cosim.base.units import NS_PER_MS
from cosim.bridge.messages.control import Mail
from cosim.bridge.wire import pack, unpack
from cosim.network import native
from cosim.network.native import ns
from cosim.network.protocol import Network, Protocol
from cosim.plugins.relay.keys import RelayScenario
from cosim.plugins.relay.messages import PathsInUse, Repair
from cosim.plugins.relay.scoring import score_paths
from cosim.scenario.spelling import as_flag, as_number

_FALLS_BACK = "ns3::RelayEndpoint::FallsBack"
_OF_SEARCHING = [
    f"ns3::RelayNetDevice::{name}"
    for name in ("RelayGain", "HopCost", "LoadBias", "SolicitInterval")
]
_THRESHOLD, _BROKEN_SHARE = (
    f"ns3::RelayNetDevice::{name}" for name in ("RemoteThreshold", "BrokenShare")
)


class Relaying(Protocol):
    """At link level another protocol says which paths are used, by `schedule` or `pick_paths`."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._service = cast(RelayScenario, network.scenario).service
        self._repair = (
            unpack(network.asked["repair"], Repair) if "repair" in network.asked else Repair()
        )
        given = network.scenario.network.attributes
        self.falls_back = bool(as_flag(given.get(_FALLS_BACK, self._repair.falls_back)))
        self.pick_paths: tuple[str, Callable[[], list[Route]]] | None = None
        """The word for `chosen_by`, and what gives every vehicle's path at a switchover."""
        self._scheduled: dict[int, list[tuple[int, int, Route]]] = {}
        if radios := network.radios:
            native.load("relay", ["relay-protocol"])
            radios.settings.vehicleType = "ns3::RelayNetDevice"
            radios.settings.cloudType = "ns3::RelayGatewayNetDevice"
            radios.set_defaults(
                {_FALLS_BACK: self.falls_back, _THRESHOLD: self._repair.relay_below_dbm}
            )

    def install(self) -> None:
        """The service starts with the record."""
        if radios := self.network.radios:
            keys = self._service
            self._native = ns.RelayProtocol(
                radios.network,
                keys.packet_bytes,
                keys.uplink_hz,
                keys.downlink_hz,
                native.time(round(keys.lifetime_ms * NS_PER_MS)),
            )

    def notice_move(self, entered: dict[int, str]) -> None:
        """Starts the new vehicles' streams."""
        keys = self._service
        for vehicle in entered if self.network.radios else ():
            if is_among(vehicle, keys.stream_ratio):
                rate_hz = keys.stream_bps / 8 / keys.stream_packet_bytes
                self._native.AddStream(vehicle, keys.stream_packet_bytes, rate_hz)

    def describe(self, vehicle: int) -> dict[str, Any]:
        """The service's payload, and its packets without a stream's. Link level has none."""
        keys, has_service = self._service, self.network.radios is not None
        stream_bps, bits = (
            keys.stream_bps * is_among(vehicle, keys.stream_ratio),
            8 * keys.packet_bytes,
        )
        return {
            "uplink_bps": has_service * (bits * keys.uplink_hz + stream_bps),
            "downlink_bps": has_service * bits * keys.downlink_hz,
            "uplink_hz": has_service * keys.uplink_hz,
        }

    def schedule(self, route: Route, from_ns: int, until_ns: int) -> None:
        """At link level. From its time on it replaces the vehicle's earlier ones."""
        self._scheduled.setdefault(route[0], []).append((from_ns, until_ns, route))

    def observe(self) -> Mail:
        """Each vehicle's path, up to a base station or NOBODY, with its scores."""
        if self.network.radios:
            numbers = iter(native.to_numbers(self._native.ListPathsInUse(), np.uint32).tolist())
            routes = [list(islice(numbers, length)) for length in numbers]
            discoverers = native.to_numbers(self._native.ListDiscoverers(), np.uint32).tolist()
            found_by = dict.fromkeys(discoverers, "discovered")
        elif self.pick_paths:
            routes = self.pick_paths[1]()
            found_by = {route[0]: self.pick_paths[0] for route in routes}
        else:
            routes, found_by = self._follow_schedule(), {}
        return {
            "paths": pack(PathsInUse(routes, score_paths(self.network.scene, routes), found_by))
        }

    def find_idle_settings(self) -> dict[str, str]:
        """Those of a search that never happens."""
        given = self.network.scenario.network.attributes
        if not self.falls_back:
            names, reason = (
                [*_OF_SEARCHING, _THRESHOLD, _BROKEN_SHARE],
                "the vehicles do not fall back",
            )
        elif as_number(given.get(_THRESHOLD, self._repair.relay_below_dbm)) in (None, -200):
            names, reason = _OF_SEARCHING, "no RemoteThreshold makes a vehicle leave its cell"
        else:
            return {}
        return {f"network.attributes.{name}": reason for name in names if name in given}

    def _follow_schedule(self) -> list[Route]:
        vehicles, now_ns = self.network.scene.vehicles, self.network.scene.now_ns
        cells = dict(zip(vehicles.tolist(), self.network.cells_of(vehicles).tolist(), strict=True))
        ordered, self._scheduled = {}, {v: s for v, s in self._scheduled.items() if v in cells}
        for vehicle, entries in self._scheduled.items():
            entries.sort(key=lambda entry: entry[0])
            while len(entries) > 1 and entries[1][0] <= now_ns:
                del entries[0]
            if entries[0][0] <= now_ns < entries[0][1]:
                ordered[vehicle] = entries[0][2]
        routes = (ordered.get(vehicle, [vehicle, CLOUD]) for vehicle in cells)
        return [[*route[:-1], cells.get(route[-2], NOBODY)] for route in routes]
