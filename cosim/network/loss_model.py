"""Makes the loss model that a scenario names by its ns-3 TypeId."""

from typing import Any

from cosim.errors import InputError
from cosim.network.attributes import all_types, attributes_of, checked_value, refuse_unknown
from cosim.network.native import ns
from cosim.scenario.keys import GEMV, Channel

_KNOWS_NLOSV = "ns3::ThreeGppV2v"


def make_loss_model(channel: Channel, environment: Any) -> Any:
    models = {
        str(type_id.GetName()): type_id
        for type_id in all_types()
        if type_id.IsChildOf(ns.PropagationLossModel.GetTypeId()) and type_id.HasConstructor()
    }
    if channel.loss_model not in models:
        raise refuse_unknown("channel.loss_model", channel.loss_model, models)
    known = attributes_of(models[channel.loss_model], inherited=True)
    factory = ns.ObjectFactory(channel.loss_model)

    if "Frequency" in known:
        factory.Set("Frequency", ns.DoubleValue(channel.frequency_hz))
    if "ChannelConditionModel" in known:
        conditions = ns.CreateObject[ns.GemvChannelConditionModel]()
        conditions.SetEnvironment(environment)
        vehicles_block = ns.BooleanValue(channel.loss_model.startswith(_KNOWS_NLOSV))
        conditions.SetAttribute("VehiclesBlock", vehicles_block)
        factory.Set("ChannelConditionModel", ns.PointerValue(conditions))
    for name, value in channel.attributes.items():
        if name == "Frequency":
            raise InputError(
                "channel.attributes: Frequency is set by channel.frequency_hz. Use that."
            )
        if name not in known:
            raise refuse_unknown("channel.attributes", name, known)
        factory.Set(name, checked_value(f"channel.attributes.{name}", known[name], value))

    if channel.loss_model != GEMV:
        return factory.Create[ns.PropagationLossModel]()
    model = factory.Create[ns.GemvPropagationLossModel]()
    model.SetEnvironment(environment)
    return model
