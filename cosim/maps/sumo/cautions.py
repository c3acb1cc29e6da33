"""What SUMO does with a configuration that would mislead a radio."""

from collections.abc import Iterator

import numpy as np

from cosim.maps.sumo.reader import NetOutline
from cosim.maps.sumo.simulation import Simulation

_TRUE = ("1", "true", "yes", "on", "x", "t")
_FLAT_WITHIN_M = 3


def find_cautions(simulation: Simulation, net: NetOutline) -> Iterator[str]:
    if simulation.options.get("mesosim", "").lower() in _TRUE:
        yield (
            "mesosim is switched off, since it gives a vehicle no place of its own. The traffic is "
            "that of SUMO's microscopic model."
        )
    lowest_m, highest_m = net.heights_m
    if highest_m - lowest_m > _FLAT_WITHIN_M:
        yield (
            f"the net has heights from {lowest_m:g} to {highest_m:g} m, and the radio takes all "
            "ground for flat: a vehicle in a tunnel or on a bridge is at street level."
        )
    offset = simulation.files_of("net-file")[0].scan.offset
    for file in simulation.files_of("additional-files"):
        if _differ(offset, file.scan.offset):
            yield (
                f"{file.source.name} was made for the netOffset {file.scan.offset}, and the net "
                f"has {offset}. As in SUMO, its polygons lie that far from their places. Make it "
                "again with polyconvert --net-file."
            )
    if any(file.scan.has_random_state for file in simulation.files_of("load-state")):
        yield "load-state brings SUMO's random numbers with it, so seed does not vary the traffic."


def _differ(first: str | None, second: str | None) -> bool:
    if not (first and second):
        return False
    try:
        offsets_m = np.array([first.split(",")[:2], second.split(",")[:2]], float)
    except ValueError:
        return first != second
    return bool(np.ptp(offsets_m, axis=0).max() > 0.5)
