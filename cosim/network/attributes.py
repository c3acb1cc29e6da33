"""Checks a scenario's ns-3 type and attribute names, and its values, before ns-3 aborts on them."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from cosim.errors import InputError
from cosim.network.native import ns
from cosim.scenario.keys import AttributeValue

_RADIO_GROUPS = ("SlotRadio", "Sidelink", "Uu")
_OWN_KEYS = {
    "ns3::SlotNetDevice::TxPower": "network.vehicle_power_dbm and network.base_station_power_dbm",
    "ns3::SlotChannel::PropagationLossModel": "channel.loss_model",
}
_TIME = re.compile(r"\d+(\.\d+)?(s|ms|us|ns)")


def all_types() -> Iterator[Any]:
    return (ns.TypeId.GetRegistered(number) for number in range(ns.TypeId.GetRegisteredN()))


def attributes_of(type_id: Any, *, inherited: bool) -> dict[str, Any]:
    own = (type_id.GetAttribute(number) for number in range(type_id.GetAttributeN()))
    found = {str(info.name): info for info in own}
    if inherited and type_id.HasParent():
        return attributes_of(type_id.GetParent(), inherited=True) | found
    return found


def refuse_unknown(key: str, name: str, known: Iterable[str]) -> InputError:
    nearest = difflib.get_close_matches(name, list(known), n=1, cutoff=0)
    cure = f"The nearest valid name is {nearest[0]}." if nearest else "Leave it out."
    return InputError(f"{key}: {name} is not known. {cure}")


def checked_value(key: str, info: Any, value: AttributeValue) -> Any:
    kind = str(info.checker.GetValueTypeName()).removeprefix("ns3::").removesuffix("Value")
    whole = type(value) is int and abs(value) < 2**63
    wanted, fits = {
        "Boolean": ("true or false", isinstance(value, bool)),
        "Double": ("a number", whole or type(value) is float),
        "Integer": ("a whole number", whole),
        "Uinteger": ("a whole number", whole and int(value) >= 0),
        "Time": ('a time such as "5ms"', isinstance(value, str) and bool(_TIME.fullmatch(value))),
    }.get(kind, ("text", isinstance(value, str)))
    text = str(value).lower() if isinstance(value, bool) else str(value)
    checked = info.checker.CreateValidValue(ns.StringValue(text)) if fits else None
    if not checked:
        limits = str(info.checker.GetUnderlyingTypeInformation())
        raise InputError(f"{key}: should be {wanted} (in ns-3: {limits}); it is {value!r}.")
    return ns.StringValue(text)


def set_radio_defaults(values: Mapping[str, AttributeValue]) -> None:
    known = {
        f"{type_id.GetName()}::{name}": info
        for type_id in all_types()
        if type_id.GetGroupName() in _RADIO_GROUPS
        for name, info in attributes_of(type_id, inherited=False).items()
    }
    for name, value in values.items():
        if name in _OWN_KEYS:
            raise InputError(f"network.attributes: {name} is set by {_OWN_KEYS[name]}. Use that.")
        if name not in known:
            raise refuse_unknown("network.attributes", name, known)
        ns.Config.SetDefault(name, checked_value(f"network.attributes.{name}", known[name], value))
