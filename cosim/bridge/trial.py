"""Short starts of the workers, which find a fault before any long work is done."""

from pathlib import Path

from cosim.bridge.peers import Crew
from cosim.errors import InputError, RunError
from cosim.modules.build import blame_hints
from cosim.scenario.keys import Channel, Scenario

_WITHOUT_MODEL = ("direct", "reactive", "oracle")


def try_simulators() -> None:
    with Crew() as crew:
        peers = [crew.start_traffic(), crew.start_network(), crew.start_controller()]
        peers[0].call("load")
        for peer in peers:
            peer.call("close")


def try_controller(scenario: Scenario) -> bool:
    """Whether it needs a model."""
    keys = scenario.controller
    if not keys.runs_users_code and not keys.options:
        return keys.method not in _WITHOUT_MODEL
    with Crew(patience_s=scenario.stall_timeout_s) as crew:
        controller = crew.start_controller()
        controller.call("close")
        return bool(controller.call("create", keys=keys.model_dump()))


def try_ns3_settings(scenario: Scenario, modules: Path | None) -> list[str]:
    """Only ns-3 knows its types. Returns those of network.attributes that bear on the channel."""
    if scenario.channel == Channel() and not scenario.is_extended:
        return []
    with Crew(patience_s=scenario.stall_timeout_s) as crew:
        crew.hints = blame_hints(scenario.modules)
        network = crew.start_network()
        network.call("close")  # If it cannot even start, the scenario is not to blame
        try:
            built = modules and str(modules)
            return list(network.call("try_settings", scenario=scenario.model_dump(), modules=built))
        except RunError as error:
            abort = network.find_abort_message()
            cause = "\n".join([abort, *network.find_hints()]) if abort else error
            raise InputError(
                "channel, network.attributes, applications or modules: ns-3 stops with these "
                f"settings. Mend the one that it names: {cause}"
            ) from error
