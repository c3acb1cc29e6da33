"""The part of a scenario that decides how strong a link is, and so which model fits it."""

from dataclasses import dataclass
from typing import Any

from cosim.bridge.trial import try_ns3_settings
from cosim.maps.base_stations import Position, place_base_stations
from cosim.maps.city import City, prepare_city
from cosim.progress import Progress
from cosim.scenario.keys import Scenario

_CHANNEL_REVISION = 1  # Raise it when the same link would now get another strength


@dataclass(frozen=True)
class World:
    city: City
    base_stations_m: list[Position]
    fingerprint: dict[str, Any]
    """By the scenario keys that each part comes from."""


def build_world(scenario: Scenario, progress: Progress) -> World:
    try_ns3_settings(scenario)
    city = prepare_city(scenario.map, progress)
    progress.note(city.describe())
    base_stations_m = place_base_stations(scenario.base_stations, city)
    fingerprint = {
        "map": city.hashes,
        "base_stations": base_stations_m,
        "channel": scenario.channel.model_dump() | {"revision": _CHANNEL_REVISION},
        "network.vehicle_power_dbm": scenario.network.vehicle_power_dbm,
        "network.base_station_power_dbm": scenario.network.base_station_power_dbm,
    }
    return World(city, base_stations_m, fingerprint)
