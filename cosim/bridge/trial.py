"""Starts each process once, for `cosim doctor`."""

from cosim.bridge.peers import Crew


def try_simulators() -> None:
    with Crew() as crew:
        for peer in [crew.start_traffic(), crew.start_network(), crew.start_controller()]:
            peer.call("close")
