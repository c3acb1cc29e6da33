"""What a scenario adds to the nodes: applications, recorded trace sources and a set-up hook."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD, NOBODY, base_station_name, is_among, roadside_unit_name
from cosim.base.units import to_ns
from cosim.bridge.messages.network import SOURCE
from cosim.network import native
from cosim.network.attributes import find_type, refuse_unknown, set_attributes, sources_of
from cosim.network.hook import World
from cosim.network.native import ns
from cosim.network.packet_level import PacketLevel
from cosim.network.scene import Scene
from cosim.scenario import user_code
from cosim.scenario.keys import Application

_HOOK = "network.setup"
_FIRST_STREAM = 2**41  # Clear of the radios' and the channel's
_STREAMS_PER_APPLICATION, _APPLICATIONS_PER_STATION = 64, 64


class Extensions:
    """Making it checks the scenario's names, and changes nothing."""

    def __init__(self, scene: Scene, origin_ns: int) -> None:
        native.load("cosim-bridge", ["source-recorder", "station-applications"])
        self._scene, self._origin = scene, native.time(origin_ns)
        self._applications = {
            group: [
                (application, _factory(f"applications.{group}.{n}", application))
                for n, application in enumerate(listed)
            ]
            for group, listed in scene.scenario.applications
        }
        self._unused_ids = {
            (group, name): None
            for group, listed in self._applications.items()
            for application, _ in listed
            for name in application.ids or ()
        }
        self._sources = ns.SourceRecorder(self._origin)
        for place, source in enumerate(scene.scenario.trace.sources):
            self._add_source(f"trace.sources.{place}", source)
        self._hook = None
        if reference := scene.scenario.network.setup:
            module, name = user_code.load_module(_HOOK, reference)
            self._hook = user_code.find_member(_HOOK, module, name or "setup")
        self._on_vehicle: list[Callable[[str, Any], None]] = []
        self._on_end: list[Callable[[], None]] = []

    def attach(self, radios: PacketLevel | None, run_folder: Path) -> None:
        """Equips the masts and the cloud, and calls the hook."""
        scene = self._scene
        scene.fleet.GiveEachVehicleANewNode()
        helper = radios and radios.network.GetHelper()
        cloud = helper.GetGateway().GetNode() if helper else None
        sidelink = helper.GetSidelink().GetChannel() if helper else None
        uu = helper.GetUu().GetChannel() if helper else None
        if radios and (self._applications["base_stations"] or self._hook):
            for cell in radios.cells:
                radios.network.AddHost(cell)

        masts = list(zip(scene.base_stations.tolist(), scene.base_station_nodes, strict=True))
        for index, (station, node) in enumerate(masts):
            self._equip("base_stations", station, index + 1, base_station_name(index), node)
        units = list(zip(scene.roadside_units.tolist(), scene.roadside_nodes, strict=True))
        for index, (station, node) in enumerate(units):
            self._equip("roadside_units", station, index + 1, roadside_unit_name(index), node)
        if cloud:
            self._equip("cloud", CLOUD, 1, "cloud", cloud)
        if self._hook:
            parts = (scene.base_station_nodes, cloud, scene.loss, sidelink, uu, run_folder)
            callbacks = self._on_vehicle.append, self._on_end.append
            with user_code.blamed(_HOOK):
                self._hook(World(*parts, *callbacks, scene.roadside_nodes))
        for station, node in [*masts, *units, *([(CLOUD, cloud)] if cloud else [])]:
            self._sources.WatchNode(node, station)
        for shared in filter(None, [*scene.loss_parts, sidelink, uu]):
            self._sources.Watch(shared, NOBODY)

    def welcome(self, vehicle: int, name: str) -> None:
        """Equips a vehicle that has entered."""
        node = self._scene.fleet.FindNode(vehicle)
        self._equip("vehicles", vehicle, vehicle, name, node)
        with user_code.blamed(_HOOK):
            for action in self._on_vehicle:
                action(name, node)
        self._sources.WatchNode(node, vehicle)

    def take_rows(self) -> np.ndarray:
        """What the trace sources gave since the last call."""
        return native.to_array(self._sources.TakeRows(), SOURCE)

    def end(self) -> None:
        """Stops the masts' applications, and calls the hook's `on_end`."""
        for node in [*self._scene.base_station_nodes, *self._scene.roadside_nodes]:
            ns.bridge.StopApplications(node)
        with user_code.blamed(_HOOK):
            for action in self._on_end:
                action()

    def find_cautions(self) -> Iterator[str]:
        """For each source and id that never appeared."""
        for place, source in enumerate(self._scene.scenario.trace.sources):
            if not self._sources.WasFound(place):
                yield f"trace.sources.{place}: no station, channel or loss model had {source}."
        for group, name in self._unused_ids:
            may_lack = group == "vehicles" and self._scene.scenario.traffic.equipped_ratio < 1
            unless = ", or had no radio: see traffic.equipped_ratio" * may_lack
            yield f"applications.{group}: {name!r} was never on the map{unless}."

    def _equip(self, group: str, station: int, ordinal: int, name: str, node: Any) -> None:
        self._unused_ids.pop((group, name), None)
        for place, (application, factory) in enumerate(self._applications[group]):
            if (application.ids is None or name in application.ids) and is_among(
                ordinal, application.ratio
            ):
                slot = station * _APPLICATIONS_PER_STATION + place
                stream = _FIRST_STREAM + slot * _STREAMS_PER_APPLICATION
                share = np.random.default_rng([self._scene.scenario.seed, slot]).random()
                delay = native.time(to_ns(share * application.start_spread_s))
                ns.bridge.AddApplication(node, factory, self._origin, stream, delay)

    def _add_source(self, key: str, source: str) -> None:
        type_name, _, name = source.rpartition("::")
        type_id = holder = find_type(key, type_name)
        known = sources_of(holder)
        while holder.HasParent():
            holder = holder.GetParent()
            known |= sources_of(holder)
        if name not in known:
            raise refuse_unknown(key, source, [f"{type_name}::{other}" for other in known])
        if not self._sources.Add(type_id, name):
            raise InputError(
                f"{key}: {source} is a {known[name].callback}, and not one number, time or packet. "
                "Connect it in a network.setup hook."
            )


def _factory(key: str, application: Application) -> Any:
    find_type(f"{key}.type_id", application.type_id, "ns3::Application")
    factory = ns.ObjectFactory(application.type_id)
    set_attributes(f"{key}.attributes", factory, application.attributes)
    return factory
