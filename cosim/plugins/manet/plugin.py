"""What this plug-in adds. Every process imports this, so its code is only named."""

from cosim.scenario.plugins import Plugin

_PACKAGE = "cosim.plugins.manet"

PLUGIN = Plugin(
    extends={
        "Scenario": f"{_PACKAGE}.keys:RoutedScenario",
        "Network": f"{_PACKAGE}.keys:RoutedNetwork",
    },
    protocol=f"{_PACKAGE}.protocol:Routing",
)
