"""Checks a scenario's ns-3 type and attribute names, and its values, before ns-3 aborts on them."""

import difflib
import ipaddress
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD, FIRST_BASE_STATION, FIRST_ROADSIDE_UNIT
from cosim.network.native import ns
from cosim.scenario.keys import Scenario
from cosim.scenario.ns3_keys import AttributeValue
from cosim.scenario.registry import registry
from cosim.scenario.spelling import as_flag, as_number, as_whole

_OF_THE_CHANNEL = ("PropagationLossModel", "ChannelConditionModel", "RandomVariableStream")
_TIME = re.compile(r"\+?\d+(\.\d+)?(e[+-]?\d+)?(s|ms|us|ns|min|h)")
_SPELLINGS: dict[str, Callable[[Any], Any]] = {
    "Boolean": as_flag,
    "Double": as_number,
    "Integer": as_whole,
    "Uinteger": as_whole,
    "String": lambda value: str(value) if type(value) is int else value,
    "Time": lambda value: _as_time(value) if isinstance(value, str) or value == 0 else value,
}
_FIRST_IDS = {"bs": FIRST_BASE_STATION, "rsu": FIRST_ROADSIDE_UNIT}
_HOST = re.compile(r"(cloud|broadcast|any|(?:bs|rsu)\d{1,3}|\d+\.\d+\.\d+\.\d+)(?::(\d{1,5}))?")


def all_types() -> Iterator[Any]:
    return (ns.TypeId.GetRegistered(number) for number in range(ns.TypeId.GetRegisteredN()))


def attributes_of(type_id: Any, *, inherited: bool) -> dict[str, Any]:
    infos = (type_id.GetAttribute(number) for number in range(type_id.GetAttributeN()))
    found = {str(info.name): info for info in infos}
    if inherited and type_id.HasParent():
        return attributes_of(type_id.GetParent(), inherited=True) | found
    return found


def sources_of(type_id: Any) -> dict[str, Any]:
    infos = (type_id.GetTraceSource(number) for number in range(type_id.GetTraceSourceN()))
    return {str(info.name): info for info in infos}


def refuse_unknown(key: str, name: str, known: Iterable[str]) -> InputError:
    nearest = difflib.get_close_matches(name, list(known), n=1, cutoff=0)
    cure = f"The nearest valid name is {nearest[0]}." if nearest else "Leave it out."
    return InputError(f"{key}: {name} is not known. {cure}")


def find_type(key: str, name: str, parent: str | None = None) -> Any:
    """With a parent, it must be a kind of that which can be made."""
    kind = parent and ns.TypeId.LookupByName(parent)
    known = {
        str(type_id.GetName()): type_id
        for type_id in all_types()
        if parent is None or (type_id.IsChildOf(kind) and type_id.HasConstructor())
    }
    if name not in known:
        raise InputError(
            f"{refuse_unknown(key, name, known)} For a type of your own, list its folder under "
            "modules."
        )
    return known[name]


def set_attributes(key: str, factory: Any, values: Mapping[str, AttributeValue]) -> None:
    known = attributes_of(factory.GetTypeId(), inherited=True)
    for name, value in values.items():
        if name not in known:
            raise refuse_unknown(key, name, known)
        factory.Set(name, _checked_value(f"{key}.{name}", known[name], value))


def set_defaults(scenario: Scenario) -> list[str]:
    """Sets `network.attributes`. Returns the names of those that can change the channel."""
    key, of_the_channel = "network.attributes", []
    set_by_keys = registry().set_by_keys | {
        f"{type_id}::Frequency": "channel.frequency_hz" for type_id in registry().loss_models
    }
    for name, value in scenario.network.attributes.items():
        if name in set_by_keys:
            raise InputError(f"{key}: {name} is set by {set_by_keys[name]}. Use that.")
        type_name, _, attribute = name.rpartition("::")
        type_id = find_type(key, type_name)
        if attribute not in (declared := attributes_of(type_id, inherited=False)):
            declarer = _find_declarer(type_id, attribute) or type_id
            known = attributes_of(declarer, inherited=False)
            raise refuse_unknown(key, name, [f"{declarer.GetName()}::{each}" for each in known])
        ns.Config.SetDefault(name, _checked_value(f"{key}.{name}", declared[attribute], value))
        parents = [ns.TypeId.LookupByName(f"ns3::{parent}") for parent in _OF_THE_CHANNEL]
        if any(type_id == parent or type_id.IsChildOf(parent) for parent in parents):
            of_the_channel.append(name)
    return of_the_channel


def _find_declarer(type_id: Any, attribute: str) -> Any:
    """A default belongs to the class that declares the attribute. None if no ancestor does."""
    if attribute in attributes_of(type_id, inherited=False):
        return type_id
    return _find_declarer(type_id.GetParent(), attribute) if type_id.HasParent() else None


def _checked_value(key: str, info: Any, value: AttributeValue) -> Any:
    kind = str(info.checker.GetValueTypeName()).removeprefix("ns3::").removesuffix("Value")
    if kind in ("Address", "Ipv4Address"):
        return _address_value(key, kind, value)
    value = _SPELLINGS.get(kind, lambda given: given)(value)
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


def _as_time(value: AttributeValue) -> str:
    """Only zero needs no unit."""
    return "0s" if as_number(value) == 0 else "".join(str(value).split()).replace("µ", "u")


def _address_value(key: str, kind: str, value: AttributeValue) -> Any:
    """ns-3's own text for an address is its bytes in hexadecimal."""
    found = _HOST.fullmatch(str(value))
    try:
        host, port = found.groups() if found else ("", None)
        named = {"cloud": 10 << 24 | CLOUD, "broadcast": 2**32 - 1, "any": 0}
        group = host.rstrip("0123456789")
        number = (
            10 << 24 | _FIRST_IDS[group] + int(host[len(group) :]) if group in _FIRST_IDS else None
        )
        address = ns.Ipv4Address(str(ipaddress.IPv4Address(named.get(host, number or host))))
        if port and (kind != "Address" or int(port) > 65535):
            raise ValueError
    except ValueError:
        raise InputError(
            f'{key}: should be "cloud", "bs0", "rsu0", "broadcast", "any" or an IPv4 address, and '
            f'for a socket a port, as in "cloud:9000"; it is {value!r}.'
        ) from None
    if kind != "Address":
        return ns.Ipv4AddressValue(address)
    return ns.AddressValue(
        (ns.InetSocketAddress(address, int(port)) if port else address).ConvertTo()
    )
