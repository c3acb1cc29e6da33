"""What this plug-in adds. Every process imports this, so its code is only named."""

from cosim.scenario.plugins import MessageKind, Plugin

KEY = "network.resource_selection"
# As cloud-selection.cc writes and reads them.
REQUEST = MessageKind(
    "sidelink_request",
    50404,
    "control",
    fields=dict.fromkeys(("period_slots", "first_slot", "slots"), "uint16")
    | dict.fromkeys(("subchannels", "pool_subchannels"), "uint8")
    | dict.fromkeys(("x_m", "y_m"), "float32"),
)
GRANT = MessageKind(
    "sidelink_grant",
    50405,
    "control",
    fields={"period_slots": "uint16", "slot": "uint16", "subchannel": "uint8"},
)

_PACKAGE = "cosim.plugins.selection"

PLUGIN = Plugin(
    extends={
        "Scenario": f"{_PACKAGE}.keys:SelectionScenario",
        "Network": f"{_PACKAGE}.keys:SelectionNetwork",
        "Cloud": f"{_PACKAGE}.cloud:GrantingCloud",
    },
    message_kinds=[REQUEST, GRANT],
    protocol=f"{_PACKAGE}.protocol:Selecting",
    set_by_keys={"ns3::PoolNetDevice::Selection": KEY},
)
