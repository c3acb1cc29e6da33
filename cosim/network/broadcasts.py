"""Sets up the beacons, and the counting of every V2V broadcast."""

import math
from collections.abc import Sequence
from typing import Any

from cosim.base.errors import InputError
from cosim.network.native import ns
from cosim.scenario.broadcast_keys import LISTED_ROLES, USUAL_BEACON_BYTES
from cosim.scenario.keys import Scenario


def describe_beacons(scenario: Scenario, roadside_hz: float | None = None) -> Any:
    """A vehicle's, or with a rate a roadside unit's, which are always periodic."""
    keys, settings = scenario.beacons, ns.awareness.BeaconSettings()
    settings.rateHz = roadside_hz if roadside_hz is not None else keys.hz if keys else 0
    settings.followsCamRules = roadside_hz is None and bool(keys and keys.pattern == "etsi-cam")
    usual_bytes = 0 if settings.followsCamRules else USUAL_BEACON_BYTES
    settings.packetBytes = (keys and keys.packet_bytes) or usual_bytes
    return settings


def find_counted_area(scenario: Scenario, bounds_m: Sequence[float]) -> list[float]:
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


def start_meter(scenario: Scenario, bounds_m: Sequence[float], network: Any) -> Any:
    """Returns the `ReceptionMeter` of an `ns3::PacketNetwork` that has no station yet."""
    keys, settings = scenario.trace.reception, ns.awareness.ReceptionMeter.Settings()
    settings.rangeM, settings.awarenessM = keys.range_m, keys.awareness_m
    low, high = settings.counted.low, settings.counted.high
    low.x, low.y, high.x, high.y = find_counted_area(scenario, bounds_m)
    for code, kind in scenario.trace.kinds_by_code.items():
        if kind.role in LISTED_ROLES["all"]:
            network.GetRecorder().MeterKind(code, kind.role in LISTED_ROLES[keys.listed])
    if keys.cbr:
        network.GetHelper().GetSidelink().GetChannel().MeasureLoad()
    return network.MeterReception(settings)
