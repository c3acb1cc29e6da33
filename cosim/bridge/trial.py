"""Short starts of the workers, which find a fault before any long work is done."""

from cosim.bridge.peers import Crew
from cosim.errors import InputError, RunError
from cosim.scenario.keys import METHODS, Channel, Scenario


def try_simulators() -> None:
    with Crew() as crew:
        for peer in [crew.start_traffic(), crew.start_network(), crew.start_controller()]:
            peer.call("close")


def try_controller(scenario: Scenario) -> bool:
    """Whether it needs a model."""
    method = scenario.controller.method
    if method in METHODS and not scenario.controller.options and method != "external":
        return method != "direct"
    with Crew() as crew:
        return bool(crew.start_controller().call("create", keys=scenario.controller.model_dump()))


def try_ns3_settings(scenario: Scenario) -> None:
    """Only ns-3 knows its types and attributes."""
    if scenario.channel == Channel() and not scenario.network.attributes:
        return
    with Crew() as crew:
        network = crew.start_network()
        network.call("close")  # If it cannot even start, the scenario is not to blame
        try:
            network.call("try_settings", scenario=scenario.model_dump())
        except RunError as error:
            raise InputError(
                "channel or network.attributes: ns-3 stops with these settings. Mend the one that "
                f"it names: {network.find_abort_message() or error}"
            ) from error
