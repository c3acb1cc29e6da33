"""ROPE's on-board agent, from ns3-modules/rope: how it is installed, and what it sends."""

from typing import TYPE_CHECKING

from cosim.base.units import to_ns
from cosim.scenario.plugins import ControlPlane, MessageKind

if TYPE_CHECKING:
    from cosim.scenario.keys import Scenario

_PORT = 50400

# A message's first byte is its place in rope::Message.
MESSAGE_KINDS = [
    MessageKind("report", _PORT, "control", first_bytes=[0], code=1),
    MessageKind("check_order", _PORT, "control", first_bytes=[1, 5], code=2),
    MessageKind("lcm", _PORT, "control", first_bytes=[2], code=3),
    MessageKind("link_report", _PORT, "control", first_bytes=[3], code=4),
    MessageKind("path_order", _PORT, "control", first_bytes=[4, 6], code=5),
    MessageKind("order_ack", _PORT, "control", first_bytes=[7], code=10),
    MessageKind("broadcast_lcm", _PORT, "control", first_bytes=[8], code=12),
    MessageKind("link_survey", _PORT, "control", first_bytes=[9], code=13),
]


def _list_attributes(scenario: "Scenario") -> dict[str, float | str]:
    """The agent must judge a link as the scorer does."""
    parameters, network = scenario.controller.parameters, scenario.network
    advantage_db = network.base_station_power_dbm - network.vehicle_power_dbm
    return {
        "ns3::RopeEndpoint::Cycle": f"{to_ns(parameters.cycle_s)}ns",
        "ns3::RopeEndpoint::RssThreshold": parameters.threshold_dbm,
        "ns3::RopeEndpoint::MinConnectivity": parameters.min_connectivity,
        "ns3::RopeAgent::Range": parameters.v2v_range_m,
        "ns3::RopeCloud::Range": parameters.v2i_range_m,
        "ns3::RopeCloud::DownlinkAdvantage": advantage_db,
    }


CONTROL_PLANE = ControlPlane("ns3::RopeControlPlane", "rope", _list_attributes)
