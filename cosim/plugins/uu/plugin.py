"""What this plug-in adds. Every process imports this, so its code is only named."""

from cosim.scenario.plugins import Plugin, UuRadio

_PACKAGE = "cosim.plugins.uu"
_POWERS = "network.vehicle_power_dbm and network.base_station_power_dbm"

PLUGIN = Plugin(
    extends={"Scenario": f"{_PACKAGE}.keys:UuScenario"},
    uu_radios=[
        UuRadio(
            "nr-uu",
            "ns3::TddUuRadio",
            "uu",
            attributes=["Uu*"],
            leaves_no_trace=True,
            title="5G NR",
        )
    ],
    set_by_keys={
        "ns3::SlotNetDevice::TxPower": _POWERS,
        "ns3::SlotChannel::PropagationLossModel": "channel.loss_model",
    },
    lab_checks=[
        f"{_PACKAGE}.block_checks:check_block_sizes",
        f"{_PACKAGE}.block_checks:check_block_errors",
        f"{_PACKAGE}.checks:check_round_trips",
        f"{_PACKAGE}.checks:check_saturation",
    ],
)
