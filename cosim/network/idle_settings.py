"""Finds those of the settings without effect that only ns-3 knows of."""

from collections.abc import Iterator
from typing import Any

from cosim.network.attributes import attributes_of
from cosim.network.native import ns
from cosim.scenario.idle_settings import list_settings
from cosim.scenario.keys import Scenario


def find_idle_in_ns3(scenario: Scenario) -> dict[str, str]:
    """By key: the reason."""
    attributes = dict(_of_absent_types(scenario))
    idle = {f"network.attributes.{name}": reason for name, reason in attributes.items()}
    channel = scenario.channel
    known = (attributes_of(model, inherited=True) for model in _list_loss_models(scenario))
    if not (channel.radio_map or any("Frequency" in names for names in known)):
        given = (key for key in list_settings(channel, "channel.") if key.endswith("frequency_hz"))
        idle |= dict.fromkeys(
            given,
            f"{channel.loss_model} has no Frequency, and takes its loss from channel.attributes",
        )
    return idle


def _list_loss_models(scenario: Scenario) -> list[Any]:
    channel = scenario.channel
    names = [channel.loss_model, *(extra.type_id for extra in channel.extra_loss)]
    return [*map(ns.TypeId.LookupByName, names)]


def _of_absent_types(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """A default of an application or of a loss model of which none is made."""
    if scenario.module_folders or scenario.network.setup:  # These may make any
        return
    listed = (each.type_id for each in scenario.applications.by_key.values() if each.type_id)
    made = [*map(ns.TypeId.LookupByName, listed), *_list_loss_models(scenario)]
    kinds = [
        ns.TypeId.LookupByName(f"ns3::{name}") for name in ("Application", "PropagationLossModel")
    ]
    for name in scenario.network.attributes:
        owner = ns.TypeId.LookupByName(name.rpartition("::")[0])
        is_made = any(each == owner or each.IsChildOf(owner) for each in made)
        if not is_made and any(owner == kind or owner.IsChildOf(kind) for kind in kinds):
            yield name, f"the scenario has no {owner.GetName()}"
