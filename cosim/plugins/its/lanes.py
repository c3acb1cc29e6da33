"""Reads SPATEMs and MAPEMs, and finds in them the signals that a vehicle is heading for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import rotate, translate

from cosim.plugins.its.asn1 import Content
from cosim.plugins.its.geonet import Geonet, PlaceM
from cosim.plugins.its.intersection import MARK_NS, MARKS_AN_HOUR, TURNS

_COLOURS = {
    "protected-Movement-Allowed": "green",
    "permissive-Movement-Allowed": "green",
    "protected-clearance": "yellow",
    "permissive-clearance": "yellow",
    "stop-And-Remain": "red",
    "stop-Then-Proceed": "red",
    "pre-Movement": "red-yellow",
}
_FARTHEST_ASIDE_M = 5
_LATEST_PAST_MARKS = 600

GroupKey = tuple[int, int, int]
"""An intersection's id, its revision, and a signal group."""


class SignalPhase(NamedTuple):
    """A state of a signal. An end that is not told is None; with fixed times the two are equal."""

    state: str
    """`green`, `yellow`, `red`, `red-yellow` or `off`."""
    earliest_end_ns: int | None
    latest_end_ns: int | None


class Signal(NamedTuple):
    """That of one way on from the vehicle's lane."""

    turn: str
    """`straight`, `left`, `right` or `u-turn`."""
    distance_m: float
    """From the front bumper to the stop line."""
    phases: list[SignalPhase]
    """The present one, and those that follow."""


class Lane(NamedTuple):
    """One that leads to a junction. Its line starts at the stop line."""

    line: shapely.LineString
    ways: list[tuple[str, GroupKey]]


def read_lanes(content: Content, geonet: Geonet) -> list[Lane]:
    """Of a MAPEM. Those that are not given as offsets are left out."""
    lanes = []
    for junction in content["map"].get("intersections", ()):
        origin_m = geonet.to_metres(junction["refPoint"]["lat"], junction["refPoint"]["long"])
        for lane in junction["laneSet"]:
            form, nodes = lane["nodeList"]
            if form != "nodes" or not all(node["delta"][0].startswith("node-XY") for node in nodes):
                continue
            steps_cm = [(node["delta"][1]["x"], node["delta"][1]["y"]) for node in nodes]
            line = shapely.LineString(np.cumsum(steps_cm, axis=0) / 100)
            line = rotate(line, -geonet.find_north_deg(origin_m), origin=(0, 0))
            ways = [
                (turn, (junction["id"]["id"], junction["revision"], way["signalGroup"]))
                for way in lane.get("connectsTo", ())
                for bit, turn in enumerate(TURNS)
                if "signalGroup" in way
                and way["connectingLane"].get("maneuver", (0x800,))[0] & 0x800 >> bit
            ]
            lanes += [Lane(translate(line, *origin_m), list(dict.fromkeys(ways)))] * bool(ways)
    return lanes


def read_events(content: Content) -> dict[GroupKey, list[Content]]:
    """Of a SPATEM."""
    return {
        (junction["id"]["id"], junction["revision"], each["signalGroup"]): each["state-time-speed"]
        for junction in content["spat"]["intersections"]
        for each in junction["states"]
    }


def find_signals(
    lanes: Sequence[Lane],
    events: Mapping[GroupKey, list[Content]],
    front_m: PlaceM,
    heading_deg: float,
    now_ns: int,
) -> Iterator[Signal]:
    """Those of the nearest lane that runs the vehicle's way."""
    front = shapely.Point(front_m)
    for lane in sorted(lanes, key=lambda lane: lane.line.distance(front)):
        if lane.line.distance(front) > _FARTHEST_ASIDE_M:
            return
        distance_m = lane.line.project(front)
        here, on = (lane.line.interpolate(max(0, distance_m - ahead_m)) for ahead_m in (0, 1))
        off_rad = math.atan2(on.x - here.x, on.y - here.y) - math.radians(heading_deg)
        if distance_m > 0 and math.cos(off_rad) > math.sqrt(0.5):
            for turn, group in lane.ways:
                if phases := _list_phases(events.get(group, ()), now_ns):
                    yield Signal(turn, distance_m, phases)
            return


def _list_phases(events: Sequence[Content], now_ns: int) -> list[SignalPhase]:
    """Without those that have surely ended since the SPATEM was sent."""

    def find_end_ns(event: Content, name: str) -> int | None:
        if (mark := event.get("timing", {}).get(name, MARKS_AN_HOUR)) >= MARKS_AN_HOUR:
            return None
        since = now_ns // MARK_NS - _LATEST_PAST_MARKS
        return int(since + (mark - since) % MARKS_AN_HOUR) * MARK_NS

    phases = [
        SignalPhase(
            _COLOURS.get(event["eventState"], "off"),
            find_end_ns(event, "minEndTime"),
            find_end_ns(event, "maxEndTime"),
        )
        for event in events
    ]
    return [each for each in phases if each.latest_end_ns is None or each.latest_end_ns > now_ns]
