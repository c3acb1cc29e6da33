"""The key `network.routing`."""

import re
from collections.abc import Iterator

from pydantic import field_validator

from cosim.scenario.idle_settings import AT_LINK_LEVEL, attribute_keys, knows_all_devices
from cosim.scenario.keys import IdleRule, Network, Scenario
from cosim.scenario.section import key
from cosim.scenario.timeline import SETTLING_CYCLES

ROUTING_HELPERS = {"none": None, "aodv": "ns3::AodvHelper", "olsr": "ns3::OlsrHelper"}


class RoutedNetwork(Network):
    """With a routing protocol."""

    routing: str = key(
        "none",
        "What takes a unicast between vehicles and roadside units over several hops: `none`, "
        "`aodv`, `olsr`, or the class of an `ns3::Ipv4RoutingHelper`, as `ns3::DsdvHelper`",
    )

    @field_validator("routing")
    @classmethod
    def _names_a_protocol(cls, routing: str) -> str:
        if routing.lower() in ROUTING_HELPERS:
            return routing.lower()
        if not re.fullmatch(r"(\w+::)+\w+", routing):
            raise ValueError(
                f"{routing!r} is no protocol. Give {', '.join(ROUTING_HELPERS)}, or a helper's "
                "class as in ns3::DsdvHelper"
            )
        return routing

    @property
    def routing_helper(self) -> str | None:
        """The name of its C++ class."""
        return ROUTING_HELPERS.get(self.routing, self.routing)

    @property
    def keeps_nodes(self) -> bool:
        """OLSR keeps its first address for good."""
        return super().keeps_nodes or bool(self.routing_helper)


class RoutedScenario(Scenario):
    """With what follows from that."""

    network: RoutedNetwork = RoutedNetwork()

    @property
    def needs_settling(self) -> bool:
        """A protocol must find its routes."""
        return super().needs_settling or bool(self.network.routing_helper)

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Those of the protocols that are not in use."""
        yield from super().list_idle_rules()
        keys = self.network
        yield keys.fidelity == "link", AT_LINK_LEVEL, ("network.routing",)
        for protocol in ("aodv", "olsr"):
            is_absent = knows_all_devices(self) and protocol not in keys.routing.lower()
            yield is_absent, f"network.routing is not {protocol}", attribute_keys(f"{protocol}::*")
        yield (
            keys.routing_helper,
            "with network.routing no node is used again",
            ("network.reuse_nodes",),
        )

    def find_surprises(self, has_cells: bool) -> Iterator[str]:
        """For too short a warm-up. AODV seeks a route only when it is needed."""
        yield from super().find_surprises(has_cells)
        if self.network.routing not in ("none", "aodv") and self.warmup_s < SETTLING_CYCLES:
            yield (
                "network.routing starts with SUMO, and may not have found its routes when the "
                f"record does. Give a warmup_s of {SETTLING_CYCLES} or more."
            )
