"""What this plug-in adds. Every process imports this, so its code is only named."""

from cosim.scenario.plugins import Plugin, V2vRadio

PLUGIN = Plugin(
    v2v_radios=[
        V2vRadio(
            "lte-v2x",
            "ns3::LteV2xRadio",
            "lte-v2x",
            ["LteV2x*"],
            has_congestion_control=True,
            has_resource_pool=True,
            leaves_no_trace=True,
            title="LTE-V2X mode 4",
        )
    ],
    run_checks=["cosim.plugins.lte_v2x.checks:check_delivery"],
)
