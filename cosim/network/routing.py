"""Puts the IP routing protocol of `network.routing` on the vehicles and the roadside units."""

import re
from functools import reduce
from pathlib import Path
from typing import Any

from cosim.base import installed
from cosim.base.errors import InputError
from cosim.network import native
from cosim.network.attributes import refuse_unknown
from cosim.network.native import ns

_KEY = "network.routing"
_DERIVED = re.compile(r"^\s*class\s+(\w+)[\w\s]*:\s*public\s+[\w:]*Helper\b", re.MULTILINE)


def load_manet() -> None:
    native.load("manet", ["manet-helper"])


def include_helper(name: str, modules: Path | None) -> None:
    """A helper has no TypeId, so its header is looked for. Its library must be loaded."""
    headers = [*installed.ns3_folder().glob("include/ns3/*-helper.h")]
    for folder in filter(None, [installed.built_folder(), modules]):
        headers += folder.glob("include/ns3/*.h")
    declared = {
        f"ns3::{found}": header
        for header in headers
        for found in _DERIVED.findall(header.read_text(errors="replace"))
    }
    if (header := declared.get(f"ns3::{name.rpartition('::')[2]}")) is None:
        raise InputError(
            f"{refuse_unknown(_KEY, name, declared)} For a helper of your own, list its folder "
            "under modules."
        )
    native.interpreter().include(f"ns3/{header.name}")


def make_routing(name: str) -> Any:
    """For `RelayHelper::SetRouting`."""
    load_manet()
    try:
        return ns.ManetHelper(reduce(getattr, name.split("::"), native.interpreter().gbl)())
    except (AttributeError, TypeError):
        raise InputError(
            f"{_KEY}: {name} is no ns3::Ipv4RoutingHelper that can be made without arguments. "
            "Give one, with its namespaces, as in ns3::DsdvHelper."
        ) from None
