"""Makes the ns-3 objects that plug-ins declare: the V2V radio, the control plane, the kinds."""

from typing import Any

from cosim.base import installed
from cosim.network import native
from cosim.network.attributes import find_type
from cosim.network.native import ns
from cosim.scenario.keys import NR_SIDELINK, Network, Scenario, Trace
from cosim.scenario.registry import registry

_ANY_BYTE = -1


def make_v2v_radio(keys: Network) -> Any:
    type_id = keys.declared_radio.type_id
    if keys.v2v_radio != NR_SIDELINK:  # The search takes a moment, and ours is always there
        find_type("network.v2v_radio", type_id, "ns3::V2vRadio")
    radio = ns.ObjectFactory(type_id).Create[ns.V2vRadio]()
    radio.SetTxPowerDbm(keys.vehicle_power_dbm)
    return radio


def make_control_plane(scenario: Scenario) -> Any:
    """None if no plug-in has one."""
    if (declared := registry().control_plane) is None:
        return None
    native.open_library(installed.library_of(declared.module))
    native.set_defaults(declared.attributes(scenario))
    return ns.ObjectFactory(declared.type_id).Create[ns.ControlPlane]()


def declare_kinds(keys: Trace, classifier: Any) -> list[str]:
    """Fills an `ns3::MessageKinds`, and returns the name of each code."""
    kinds = keys.kinds_by_code
    codes = {kind.name: code for code, kind in kinds.items()}
    portless = "solicitation", "offer", "link_setup", "routing_control", "other"
    classifier.SetPortless(*(codes[name] for name in portless))
    for code, kind in kinds.items():
        if kind.port is None:
            continue
        if kind.role == "application" and not kind.first_bytes:
            classifier.AddApplication(code, kind.port)
        else:
            for first_byte in kind.first_bytes or [_ANY_BYTE]:
                classifier.AddDatagrams(code, kind.port, first_byte)
    return [kinds[code].name if code in kinds else "" for code in range(max(kinds) + 1)]
