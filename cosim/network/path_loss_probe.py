"""A network process that measures the links from sites to many places, with no traffic."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cosim.network import native, rows
from cosim.network.geometry import make_geometry, set_antenna
from cosim.network.loss_model import chain, make_antennas, make_parts
from cosim.network.native import ns
from cosim.network.setup import configure_ns3
from cosim.scenario.antenna import Antenna
from cosim.scenario.keys import Channel, Scenario
from cosim.scenario.ns3_keys import Attributes


class Site(NamedTuple):
    """A base station's antenna."""

    position_m: list[float]
    antenna: Antenna | None


class Losses(NamedTuple):
    """For each place. The loss is NaN where there is no signal."""

    loss_db: np.ndarray
    """The mean, or one draw of a model that does not tell its mean."""
    link_class: np.ndarray


class PathLossProbe:
    """`open`, and then `measure` for each site and channel."""

    def open(self, scenario: Scenario, obstacles: Path, modules: Path | None) -> None:
        """The scenario gives ns-3's defaults."""
        configure_ns3(scenario, modules)
        native.load("cosim-bridge", ["path-loss-probe", "constant-position-mobility-model"])
        self._geometry = make_geometry(obstacles)
        self._models: dict[tuple[str, ...], tuple[Any, Attributes]] = {}
        self._site = ns.CreateObject[ns.ConstantPositionMobilityModel]()
        ns.CreateObject[ns.Node]().AggregateObject(self._site)

    def measure(self, channel: Channel, site: Site, places_m: np.ndarray) -> Losses:
        """`places_m` has x, y and height. The channel's radio map is left out."""
        loss = self._find_model(channel)
        self._geometry.RemoveStation(self._site)
        self._site.SetPosition(ns.Vector(*site.position_m))
        self._geometry.SetStation(self._site, ns.geometry.Station(0, True))
        if site.antenna:
            set_antenna(self._geometry, self._site, site.antenna)
        found = np.zeros(len(places_m), rows.LINK)
        if len(found):
            flat_m = np.array(places_m, float).ravel()
            filled = native.pointer_to(found, ns.bridge.LinkRow)
            ns.bridge.ProbePathLoss(loss, self._geometry, self._site, flat_m, len(found), filled)
        mean_db = found["mean_loss_db"]
        return Losses(np.where(np.isnan(mean_db), found["loss_db"], mean_db), found["link_class"])

    def _find_model(self, channel: Channel) -> Any:
        """One that differs only in its attributes is kept, with what it has found of the map."""
        kind = channel.model_dump_json(exclude={"attributes"}), *channel.attributes
        if kind not in self._models:
            parts = [*make_parts(channel, self._geometry), *make_antennas(channel, self._geometry)]
            self._models[kind] = chain(parts), channel.attributes
        model, before = self._models[kind]
        for name, value in channel.attributes.items():
            if value != before[name]:
                model.SetAttribute(name, ns.StringValue(str(value).lower()))
        self._models[kind] = model, channel.attributes
        return model
