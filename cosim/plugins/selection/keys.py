"""The key `network.resource_selection`."""

import re
from collections.abc import Iterator

from pydantic import JsonValue, field_validator, model_validator

from cosim.plugins.selection.plugin import GRANT, KEY, REQUEST
from cosim.scenario.idle_settings import AT_LINK_LEVEL, attribute_keys
from cosim.scenario.keys import IdleRule, Network, Scenario
from cosim.scenario.plugins import MessageKind
from cosim.scenario.registry import registry
from cosim.scenario.section import key
from cosim.scenario.user_code import is_reference

AGENTS = "ns3::GrantedSelection"
"""What `cosim.marl` sets."""
_TYPE_IDS = {"standard": "", "random": "ns3::RandomSelection", "cloud": "ns3::CloudSelection"}


class SelectionNetwork(Network):
    """With the choice of a sidelink's resources."""

    resource_selection: str = key(
        "standard",
        "What chooses a sidelink's slots and subchannels: `standard`, `random`, `cloud`, your "
        "class as `file.py:Class`, or the TypeId of an `ns3::ResourceSelection`",
    )
    selection_options: dict[str, JsonValue] = key({}, "Keyword arguments for that class")

    @field_validator("resource_selection")
    @classmethod
    def _names_a_selection(cls, selection: str) -> str:
        if selection.lower() in _TYPE_IDS:
            return selection.lower()
        if not (is_reference(selection) or re.fullmatch(r"(\w+::)+\w+", selection)):
            raise ValueError(
                f"{selection!r} is no selection. Give {', '.join(_TYPE_IDS)}, a class as in "
                "mine.py:Class, or a TypeId as in ns3::MySelection"
            )
        return selection

    @property
    def selects_in_python(self) -> bool:
        """Whether a user's class chooses."""
        return is_reference(self.resource_selection)

    @property
    def selection_type_id(self) -> str:
        """Empty for the radio's own."""
        if self.selects_in_python:
            return "ns3::PythonSelection"
        return _TYPE_IDS.get(self.resource_selection, self.resource_selection)


class SelectionScenario(Scenario):
    """With what follows from that."""

    network: SelectionNetwork = SelectionNetwork()

    @model_validator(mode="after")
    def _has_a_scheduler(self) -> "SelectionScenario":
        method = self.controller.method
        if self.network.resource_selection != "cloud":
            return self
        if self.base_stations == []:
            raise ValueError(f"{KEY}: the cloud is reached by Uu. Place some base_stations")
        if registry().is_ours(method):
            raise ValueError(
                f"{KEY}: {method} grants no resources. Give a controller.method that calls "
                "cloud.grant"
            )
        return self

    @classmethod
    def list_code_keys(cls) -> list[str]:
        """With the selector's."""
        return [*super().list_code_keys(), KEY]

    @property
    def kinds_for_cloud(self) -> list[MessageKind]:
        """Ours only if the cloud grants, since any such kind keeps the cells on."""
        unused = () if self.network.resource_selection == "cloud" else (REQUEST, GRANT)
        return [kind for kind in super().kinds_for_cloud if kind not in unused]

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Of a radio that is given by its TypeId, only the run can tell."""
        yield from super().list_idle_rules()
        keys, radio = self.network, self.network.declared_radios[0]
        yield keys.fidelity == "link", AT_LINK_LEVEL, (KEY,)
        lacks_pool = radio.module and not radio.has_resource_pool
        yield lacks_pool, f"{radio.name} has no pool of resources", (KEY,)
        yield not keys.selects_in_python, f"{KEY} names no class", ("network.selection_options",)
        yield (
            keys.resource_selection == "random",
            f"{KEY} is random",
            attribute_keys("*NetDevice::RsrpThreshold", "SidelinkNetDevice::Sensing"),
        )
