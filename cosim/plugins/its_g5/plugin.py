"""What this plug-in adds. Every process imports this, so its code is only named."""

from cosim.scenario.plugins import Plugin, V2vRadio

_PACKAGE = "cosim.plugins.its_g5"

PLUGIN = Plugin(
    extends={"Scenario": f"{_PACKAGE}.keys:ItsG5Scenario"},
    v2v_radios=[
        V2vRadio(
            "802.11p",
            "ns3::ItsG5Radio",
            "its-g5",
            ["ItsG5*"],
            has_congestion_control=True,
            leaves_no_trace=True,
            title="IEEE 802.11p",
        )
    ],
    run_checks=[f"{_PACKAGE}.checks:check_delivery", f"{_PACKAGE}.checks:check_congestion_control"],
)
