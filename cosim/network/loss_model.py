"""Makes the loss models that a scenario names by their ns-3 TypeIds, and chains them."""

from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from cosim.base import installed
from cosim.base.errors import InputError
from cosim.maps.radio_map import read_radio_map
from cosim.network import native
from cosim.network.attributes import attributes_of, find_type, set_attributes
from cosim.network.native import ns
from cosim.scenario.keys import Channel, Scenario
from cosim.scenario.ns3_keys import Attributes
from cosim.scenario.registry import registry


class Losses(NamedTuple):
    """A chain of loss models: as one, and each by itself."""

    whole: Any
    parts: list[Any]
    sampled: list[Any]
    """What must be told of each change of the geometry."""


def make_losses(
    channel: Channel, geometry: Any, power_dbm: float, *, has_antennas: bool = False
) -> Losses:
    """A geometric model is a function of the link and the time. Any other is sampled, to be one."""
    main, *extras = parts = make_parts(channel, geometry)
    sampled = []

    def sample(models: list[Any], *, is_extra: bool) -> Any:
        chain(models)
        sampled.append(
            ns.CreateObject[ns.SampledLossModel](models[0], geometry, power_dbm, is_extra)
        )
        return sampled[-1]

    if _is_geometric(channel.loss_model):
        models = [main]
    elif channel.radio_map:
        models = [sample([main], is_extra=False)]
    else:
        models, extras = [sample(parts, is_extra=False)], []
    models += make_antennas(channel, geometry) if has_antennas else []
    if channel.radio_map:
        models = [_make_radio_map(Path(channel.radio_map), chain(models), geometry)]
    models += [sample(extras, is_extra=True)] if extras else []
    return Losses(chain(models), parts, sampled)


def describe_carriers(scenario: Scenario) -> list[Channel]:
    """The cells' channel, and then the V2V radio's if it has its own."""
    channel, defaults = scenario.channel, scenario.channel.declared.attributes
    carriers = [channel, *filter(None, [channel.of_sidelink])]
    return [
        carrier.model_copy(
            update={"attributes": {**defaults(scenario, bool(place)), **channel.attributes}}
        )
        if defaults
        else carrier
        for place, carrier in enumerate(carriers)
    ]


def make_parts(channel: Channel, geometry: Any) -> list[Any]:
    """The main model and then the extra ones, not yet chained."""
    if isinstance(channel.declared.module, str):
        native.open_library(installed.library_of(channel.declared.module))

    def make(type_key: str, section: str, name: str, attributes: Attributes) -> Any:
        find_type(type_key, name, "ns3::PropagationLossModel")
        factory = _factory(name, channel.frequency_hz, geometry)
        if "Frequency" in attributes:
            raise InputError(f"{section}: Frequency is set by channel.frequency_hz. Use that.")
        set_attributes(section, factory, attributes)
        if not _is_geometric(name):
            return factory.Create[ns.PropagationLossModel]()
        model = factory.Create[ns.GeometricLossModel]()
        model.SetEnvironment(geometry)
        return model

    main = make("channel.loss_model", "channel.attributes", channel.loss_model, channel.attributes)
    parts = [main]
    for place, extra in enumerate(channel.extra_loss):
        key = f"channel.extra_loss.{place}"
        parts.append(make(f"{key}.type_id", f"{key}.attributes", extra.type_id, extra.attributes))
    return parts


def make_antennas(channel: Channel, geometry: Any) -> list[Any]:
    """What adds their gains, unless the loss model does."""
    if channel.declared.applies_antennas:
        return []
    native.load("geometry", ["antenna-loss-model"])
    return [ns.CreateObject[ns.AntennaLossModel](geometry)]


def chain(models: list[Any]) -> Any:
    for model, following in pairwise(models):
        model.SetNext(following)
    return models[0]


def _is_geometric(name: str) -> bool:
    return bool(ns.TypeId.LookupByName(name).IsChildOf(ns.GeometricLossModel.GetTypeId()))


def _make_radio_map(file: Path, others: Any, geometry: Any) -> Any:
    native.load("geometry", ["radio-map-loss-model"])
    radio_map = read_radio_map(file)
    _, rows, columns = radio_map.loss_db.shape
    corner = ns.geometry.Point(*radio_map.origin_m.tolist())
    grid = ns.RadioMapLossModel.Grid(corner, radio_map.cell_m, columns, rows)
    model = ns.CreateObject[ns.RadioMapLossModel](others, grid)
    model.SetEnvironment(geometry)
    for losses_db in radio_map.loss_db:
        model.AddSite(losses_db.astype("f4").ravel())
    return model


def _factory(name: str, frequency_hz: float, geometry: Any) -> Any:
    factory = ns.ObjectFactory(name)
    known = attributes_of(factory.GetTypeId(), inherited=True)
    if "Frequency" in known:
        factory.Set("Frequency", ns.DoubleValue(frequency_hz))
    if "ChannelConditionModel" in known:
        declared = registry().loss_models.get(name)
        conditions = ns.CreateObject[ns.CityChannelConditionModel]()
        conditions.SetEnvironment(geometry)
        conditions.SetAttribute(
            "VehiclesBlock", ns.BooleanValue(bool(declared and declared.knows_nlosv))
        )
        factory.Set("ChannelConditionModel", ns.PointerValue(conditions))
    return factory
