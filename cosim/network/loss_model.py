"""Makes the loss models that a scenario names by their ns-3 TypeIds, and chains them."""

from itertools import pairwise
from typing import Any, NamedTuple

from cosim.base.errors import InputError
from cosim.network.attributes import attributes_of, find_type, set_attributes
from cosim.network.native import ns
from cosim.scenario.keys import GEMV, Attributes, Channel

_KNOWS_NLOSV = "ns3::ThreeGppV2v"


class Losses(NamedTuple):
    """A chain of loss models: as one, and each by itself."""

    whole: Any
    parts: list[Any]
    sampled: Any
    """What must be told of each change of the geometry, if anything."""


def make_losses(channel: Channel, geometry: Any, power_dbm: float) -> Losses:
    """GEMV² is a function of the link and the time. Any other model is sampled, to make it one."""

    def make(type_key: str, section: str, name: str, attributes: Attributes) -> Any:
        find_type(type_key, name, "ns3::PropagationLossModel")
        factory = _factory(name, channel.frequency_hz, geometry)
        if "Frequency" in attributes:
            raise InputError(f"{section}: Frequency is set by channel.frequency_hz. Use that.")
        set_attributes(section, factory, attributes)
        if name != GEMV:
            return factory.Create[ns.PropagationLossModel]()
        model = factory.Create[ns.GemvPropagationLossModel]()
        model.SetEnvironment(geometry)
        return model

    main = make("channel.loss_model", "channel.attributes", channel.loss_model, channel.attributes)
    parts = [main]
    for place, extra in enumerate(channel.extra_loss):
        key = f"channel.extra_loss.{place}"
        parts.append(make(f"{key}.type_id", f"{key}.attributes", extra.type_id, extra.attributes))
    is_gemv = channel.loss_model == GEMV
    others = parts[1:] if is_gemv else parts
    if not others:
        return Losses(main, parts, None)
    for model, following in pairwise(others):
        model.SetNext(following)
    sampled = ns.CreateObject[ns.SampledLossModel](others[0], geometry, power_dbm, is_gemv)
    if is_gemv:
        main.SetNext(sampled)
    return Losses(main if is_gemv else sampled, parts, sampled)


def _factory(name: str, frequency_hz: float, geometry: Any) -> Any:
    factory = ns.ObjectFactory(name)
    known = attributes_of(factory.GetTypeId(), inherited=True)
    if "Frequency" in known:
        factory.Set("Frequency", ns.DoubleValue(frequency_hz))
    if "ChannelConditionModel" in known:
        conditions = ns.CreateObject[ns.GemvChannelConditionModel]()
        conditions.SetEnvironment(geometry)
        conditions.SetAttribute("VehiclesBlock", ns.BooleanValue(name.startswith(_KNOWS_NLOSV)))
        factory.Set("ChannelConditionModel", ns.PointerValue(conditions))
    return factory
