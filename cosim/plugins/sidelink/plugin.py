"""What this plug-in adds. Every process imports this, so its code is only named."""

from cosim.scenario.plugins import Plugin, V2vRadio

_PACKAGE = "cosim.plugins.sidelink"

PLUGIN = Plugin(
    v2v_radios=[
        V2vRadio(
            "nr-sidelink",
            "ns3::SidelinkRadio",
            "sidelink",
            attributes=["Sidelink*"],
            has_congestion_control=True,
            has_resource_pool=True,
            leaves_no_trace=True,
            title="the 5G NR sidelink",
        )
    ],
    lab_checks=[
        f"{_PACKAGE}.checks:check_random_selection",
        f"{_PACKAGE}.checks:check_order",
        f"{_PACKAGE}.stack_checks:check_stock_stack",
    ],
    run_checks=[f"{_PACKAGE}.highway_checks:check_highway"],
)
