"""Finds the settings of a scenario that would have no effect on its run."""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from typing import Any

from cosim.scenario.keys import NR_SIDELINK, Scenario
from cosim.scenario.registry import registry
from cosim.scenario.section import Section

OF_A_MODEL = ("controller.model", "controller.predictor", "controller.motion", "training.*")

_OF_802_11P = ("ItsG5*", "*Wifi*", "*Txop::*", "ThresholdPreambleDetectionModel::*")
_SET_FOR_802_11P = (
    "ConstantRateWifiManager::*",
    "ThresholdPreambleDetectionModel::MinimumRssi",
    "WifiMacQueue::MaxDelay",
    *(f"WifiPhy::{name}" for name in ("Cca*", "ChannelSettings", "RxNoiseFigure", "TxPower[SE]*")),
)
_OF_PACKETS = (
    "service.*",
    "beacons.*",
    *(f"network.{name}" for name in ("v2v_radio", "routing", "backhaul_ms")),
    *(f"trace.{name}" for name in ("pcap*", "message_kinds", "reception.*")),
)
_OF_DEVICES = ("Slot*", "Sidelink*", "Uu*", "Relay*", "Rope*", "Radio*Device::*", "PlainNet*")

Rule = tuple[object, str, tuple[str, ...]]
"""A condition; why the keys are then idle; and their patterns."""


def find_idle_settings(scenario: Scenario) -> dict[str, str]:
    """By key: the reason. A default, and turning off what is off anyway, are no settings."""
    given = list(list_settings(scenario))
    idle: dict[str, str] = {}
    for holds, reason, patterns in _list_rules(scenario):
        for key in given if holds else ():
            if any(fnmatchcase(key, pattern) for pattern in patterns):
                idle.setdefault(key, reason)
    return idle


def list_settings(section: Section, prefix: str = "") -> Iterator[str]:
    for name, field in type(section).model_fields.items():
        value: Any = getattr(section, name)
        if isinstance(value, Section):
            yield from list_settings(value, f"{prefix}{name}.")
        elif name == "attributes":
            yield from (f"{prefix}{name}.{attribute}" for attribute in value)
        elif value != field.default and (value or not name.endswith(("hz", "cbr"))):
            yield f"{prefix}{name}"


def _attributes(*patterns: str) -> tuple[str, ...]:
    return tuple(f"network.attributes.ns3::{pattern}" for pattern in patterns)


def _list_rules(scenario: Scenario) -> Iterator[Rule]:
    yield from _of_network(scenario)
    yield from _of_controller(scenario)
    yield from _of_packets(scenario)
    keys = scenario.map
    is_downloaded = keys.bbox and not keys.osm
    yield not is_downloaded, "no map is downloaded", ("map.overpass_url",)
    yield keys.sumo_config, "the net of map.sumo_config has its side", ("traffic.left_hand",)
    yield keys.highway, "a highway has map.highway.vehicles_per_km", ("traffic.density",)
    is_exact = not scenario.errors.position_m
    yield is_exact, "errors.position_m is 0", ("errors.position_correlation_s",)


def _of_network(scenario: Scenario) -> Iterator[Rule]:
    keys = scenario.network
    is_ours = not (scenario.module_folders or keys.setup)  # Or there may be more devices
    of_radios = _attributes(*_OF_DEVICES, *_OF_802_11P) if is_ours else ()
    yield (
        keys.fidelity == "link",
        "network.fidelity is link, which sends no packet",
        (*_OF_PACKETS, *of_radios),
    )
    of_radio = f"network.v2v_radio is {keys.v2v_radio}"
    yield is_ours and keys.v2v_radio != NR_SIDELINK, of_radio, _attributes("Sidelink*")
    yield is_ours and keys.v2v_radio == NR_SIDELINK, of_radio, _attributes(*_OF_802_11P)
    yield (
        is_ours,
        "network.vehicle_power_dbm and the attributes of ns3::ItsG5NetDevice set it",
        _attributes(*_SET_FOR_802_11P),
    )
    for protocol in ("aodv", "olsr"):
        is_absent = is_ours and protocol not in keys.routing.lower()
        yield is_absent, f"network.routing is not {protocol}", _attributes(f"{protocol}::*")
    yield (
        keys.routing_helper,
        "with network.routing no node is used again",
        ("network.reuse_nodes",),
    )
    yield not scenario.touches_nodes, "nothing is added to the nodes", ("network.reuse_nodes",)
    has_no_cell = scenario.base_stations == []
    of_cells = ("network.base_station_power_dbm", "channel.radio_map", *_attributes("Uu*"))
    yield has_no_cell, "there is no base station", of_cells
    yield has_no_cell and not scenario.roadside_units, "there is no mast", ("network.backhaul_ms",)


def _of_controller(scenario: Scenario) -> Iterator[Rule]:
    name, method = scenario.controller.method, scenario.controller.declared
    has_no_model = method.needs_model is False
    yield has_no_model, f"{name} uses no model", OF_A_MODEL
    yield True, f"{name} does not use it", tuple(method.ignores)
    yield scenario.controller.model, "controller.model is trained already", ("training.*",)
    is_ours = registry().is_ours(name) and name != "external"
    of_plans = (*OF_A_MODEL, "controller.solver", "controller.compute_ms")
    yield (
        is_ours and scenario.base_stations == [],
        "with no base station nothing is planned",
        of_plans,
    )
    is_untold = scenario.map.sumo_config and is_ours and has_no_model
    yield is_untold, "map.sumo_config brings its own traffic", ("traffic.density",)


def _of_packets(scenario: Scenario) -> Iterator[Rule]:
    service = scenario.service
    is_silent = not (service.uplink_hz or service.downlink_hz)
    yield is_silent, "service.uplink_hz and downlink_hz are 0", ("service.packet_bytes",)
    yield not service.stream_ratio, "service.stream_ratio is 0", ("service.stream_*",)
    yield scenario.beacons and not scenario.beacons.hz, "beacons.hz is 0", ("beacons.pattern",)
    yield not scenario.has_beacons, "no station sends beacons", ("beacons.packet_bytes",)
    of_broadcasts = ("beacons.congestion_control", "trace.reception.*")
    yield not scenario.may_broadcast, "nothing broadcasts on the V2V radio", of_broadcasts
    has_senders = scenario.applications.by_key or scenario.network.setup or scenario.module_folders
    yield not has_senders, "there is no application", ("trace.message_kinds",)
