"""Readies ns-3 for a scenario: its libraries, its attribute defaults and its scene."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cosim.network import libraries
from cosim.network.attributes import set_defaults
from cosim.network.scene import Scene
from cosim.scenario.keys import Scenario


class SceneFiles(NamedTuple):
    """What was prepared for the network process."""

    obstacles_file: Path
    base_stations_m: list[list[float]]
    modules: Path | None
    """Built."""
    roadside_units_m: Sequence[list[float]] = ()
    bounds_m: Sequence[float] = (0, 0, 0, 0)
    """Of the roads: west, south, east and north."""


def configure_ns3(scenario: Scenario, modules: Path | None) -> list[str]:
    """Returns those of `network.attributes` that bear on the channel."""
    if scenario.is_extended or not scenario.channel.is_ours_alone:
        libraries.load_stock_modules()
    if modules:
        libraries.load_user_modules(modules)
    return set_defaults(scenario)


def open_scene(scenario: Scenario, seed: int, files: SceneFiles) -> Scene:
    configure_ns3(scenario, files.modules)
    return Scene(
        scenario, seed, files.obstacles_file, files.base_stations_m, files.roadside_units_m
    )
