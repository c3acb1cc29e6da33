"""Says before a run where receptions are counted, and of which kinds they are not listed."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from cosim.base.errors import InputError
from cosim.plugins.beacons.keys import LISTED_ROLES, BeaconScenario

if TYPE_CHECKING:
    from cosim.run.preparation import Preparation


def prepare(preparation: "Preparation") -> None:
    scenario = cast(BeaconScenario, preparation.scenario)
    find_counted_area(scenario, preparation.deployment.city.outline.bounds_m)
    roles = set(LISTED_ROLES["all"]) - set(LISTED_ROLES[scenario.trace.reception.listed])
    kinds = scenario.trace.kinds_by_code.values()
    preparation.facts["counted_kinds"] = [kind.name for kind in kinds if kind.role in roles]


def find_counted_area(scenario: BeaconScenario, bounds_m: Sequence[float]) -> list[float]:
    """West, south, east and north. Near an edge there is less interference than on a real road."""
    margin_m, highway = scenario.trace.reception.margin_m, scenario.map.highway
    if margin_m is None:
        margin_m = highway.length_m / 3 if highway else 0
    area_m = [-math.inf, -math.inf, math.inf, math.inf]
    if not margin_m:
        return area_m
    sides_m = [bounds_m[2] - bounds_m[0], bounds_m[3] - bounds_m[1]]
    for axis, side_m in enumerate(sides_m):
        if side_m <= max(sides_m) / 5:
            continue  # The map is one road, which has only ends
        if 2 * margin_m >= side_m:
            raise InputError(
                f"trace.reception.margin_m: it leaves nothing of a map that is {side_m:.0f} m "
                f"across. Give less than {side_m / 2:.0f}."
            )
        area_m[axis], area_m[axis + 2] = bounds_m[axis] + margin_m, bounds_m[axis + 2] - margin_m
    return area_m
