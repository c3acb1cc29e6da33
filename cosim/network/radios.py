"""`packet` fidelity: every message crosses the radios."""

import re
from typing import Any

import numpy as np

from cosim.base import fast_paths
from cosim.base.arrays import Ints
from cosim.base.units import to_ns
from cosim.bridge.messages.network import END_TO_END, FRAME, PacketRecords, RadioFacts
from cosim.network import native
from cosim.network.native import ns
from cosim.network.plugged_in import declare_kinds, make_radio
from cosim.network.road import Road
from cosim.network.scene import Scene
from cosim.scenario.keys import Scenario


class Radios:
    """Assembles an `ns3::PacketNetwork`, its `network`, from its `settings`. It has the `cells`."""

    def __init__(self, scene: Scene, origin_ns: int) -> None:
        self._scene, scenario, keys = scene, scene.scenario, scene.scenario.network
        self.set_defaults(
            {
                "ns3::CloudNetDevice::BackhaulDelay": f"{to_ns(keys.backhaul_ms / 1000)}ns",
                "ns3::RadioNetDevice::AlwaysListens": bool(keys.setup or scenario.trace.sources),
            }
        )
        self.settings = ns.PacketNetwork.Settings()
        self.settings.origin = native.time(origin_ns)
        self.settings.takesShortcuts = fast_paths.is_on("ip-shortcut") and not _may_depend_on_ip(
            scenario
        )
        self.settings.sidelinkLoss = scene.sidelink_loss

    def set_defaults(self, defaults: dict[str, Any]) -> None:
        """Of ns-3. They give way to `network.attributes`, and None is none."""
        given = self._scene.scenario.network.attributes
        native.set_defaults({n: v for n, v in defaults.items() if v is not None and n not in given})

    def build(self) -> None:
        """The carriers and the cloud."""
        scenario, keys = self._scene.scenario, self._scene.scenario.network
        v2v, uu = keys.declared_radios
        self.v2v_radio = self.settings.v2vRadio = make_radio("network.v2v_radio", v2v, "V2vRadio")
        self.v2v_radio.SetTxPowerDbm(keys.vehicle_power_dbm)
        self.uu_radio = self.settings.uuRadio = make_radio("network.uu_radio", uu, "UuRadio")
        self.uu_radio.SetTxPowersDbm(keys.vehicle_power_dbm, keys.base_station_power_dbm)
        self.network = ns.PacketNetwork(self._scene.fleet, self._scene.loss, self.settings)
        self.road = Road(self.network.GetRoad())
        self._recorder = self.network.GetRecorder()
        self._kind_names = declare_kinds(scenario.trace, self._recorder.GetKinds())
        if scenario.trace.pcap:
            self._recorder.EnableCapture()

    def add_sites(self) -> None:
        """The roadside units and the base stations."""
        scene, off_at = (
            self._scene,
            {s: [native.time(at_ns)] for s, at_ns in self._scene.off_at_ns.items()},
        )
        for node, unit in zip(scene.roadside_nodes, scene.scenario.roadside_units, strict=False):
            off = [] if unit.off_at_s is None else [native.time(to_ns(unit.off_at_s))]
            self.network.AddRoadsideUnit(node, *off)
        self.cells = [
            self.network.AddBaseStation(node, *off_at.get(station, ()))
            for station, node in zip(
                scene.base_stations.tolist(), scene.base_station_nodes, strict=True
            )
        ]

    def describe_radios(self) -> RadioFacts:
        """For the reader of the packet tables."""
        listed = {
            "kind": self._kind_names,
            "link": self._recorder.GetLinkNames(),
            "outcome": self._recorder.GetOutcomeNames(),
            "fate": self._recorder.GetFateNames(),
        }
        names = {column: [str(name) for name in names] for column, names in listed.items()}
        radios = {"v2v": self.v2v_radio, "uu": self.uu_radio}
        return RadioFacts(
            names, {n: r.GetFrameDuration().GetNanoSeconds() for n, r in radios.items()}
        )

    def cells_of(self, vehicles: Ints) -> Ints:
        """The cell that each terminal is attached to."""
        cells = np.zeros(len(vehicles), np.uint32)
        if len(vehicles):
            self.network.GetCells(vehicles.astype(np.uint32), len(vehicles), cells)
        return cells.astype(np.int64)

    def take_packets(self) -> PacketRecords:
        """Empties the C++ recorder."""
        return PacketRecords(
            native.to_array(self._recorder.TakeFrames(), FRAME),
            native.to_array(self._recorder.TakeEndToEndRows(), END_TO_END),
            native.to_numbers(self._recorder.TakeCapture(), np.uint8),
        )


def _may_depend_on_ip(scenario: Scenario) -> bool:
    """Whether anything could tell that our own packets had not been through ns-3's IP."""
    is_set = any(re.search("Ip|Udp|Socket|Queue", name) for name in scenario.network.attributes)
    return is_set or scenario.is_added_to or scenario.trace.pcap
