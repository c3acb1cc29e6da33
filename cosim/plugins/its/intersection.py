"""The SPATEM and the MAPEM of one of SUMO's traffic lights (ETSI TS 103 301, ISO TS 19091)."""

import numpy as np
import shapely
from shapely.affinity import rotate, translate
from shapely.ops import substring

from cosim.base.units import NS_PER_MS, NS_PER_S
from cosim.bridge.messages.traffic import Light, LightState
from cosim.plugins.its.asn1 import Content, encode, make_header
from cosim.plugins.its.geonet import Geonet

MARK_NS = 100 * NS_PER_MS
MARKS_AN_HOUR = 36_000
TURNS = ("straight", "left", "right", "u-turn")
"""In the order of the first bits of AllowedManeuvers, of twelve."""

_EVENT_STATES = {
    "G": "protected-Movement-Allowed",
    "g": "permissive-Movement-Allowed",
    "Y": "protected-clearance",
    "y": "permissive-clearance",
    "r": "stop-And-Remain",
    "u": "pre-Movement",
    "s": "stop-Then-Proceed",
    "o": "caution-Conflicting-Traffic",
    "O": "dark",
}
_TURNS_BY_LETTER = {"l": "left", "r": "right", "t": "u-turn"}
_INGRESS_M, _EGRESS_M = 500, 30
_LONGEST_STEP_M, _MOST_NODES = 300, 63
_NODE_BITS = (10, 11, 12, 13, 14, 16)  # Of each axis, in node-XY1 to 6
_MOST_EVENTS = 4
_FORESEEN_NS = 3000 * NS_PER_S  # A time mark is of this hour or the next
_MINUTE_MS, _MINUTES_A_YEAR = 60_000, 527_040


class Intersection:
    """The letters of one approach that have always been alike are one signal group."""

    def __init__(self, geonet: Geonet, station: int, number: int, light: Light) -> None:
        self._geonet, self._station, self._light = geonet, station, light
        self._id = {"id": number % 2**16}
        self._states: dict[str, None] = {}
        self._groups: dict[int, int] = {}
        """By letter."""
        self._revision, self._mapem = 0, b""

    def write_spatem(self, state: LightState, now_ns: int) -> bytes:
        """Each group has its present state, and the next three if they are known."""
        self._regroup(state)
        letters = {group: letter for letter, group in self._groups.items()}
        minute, in_minute_ms = divmod(now_ns // NS_PER_MS, _MINUTE_MS)
        content = {
            "id": self._id,
            "revision": self._revision,
            "status": (0, 16),
            "moy": minute % _MINUTES_A_YEAR,
            "timeStamp": in_minute_ms,
            "states": [
                {"signalGroup": group, "state-time-speed": _list_events(state, letter, now_ns)}
                for group, letter in letters.items()
            ],
        }
        header = make_header("spatem", self._station)
        return encode({"header": header, "spat": {"intersections": [content]}})

    def write_mapem(self, state: LightState) -> bytes:
        """Its lanes start at the junction, and reach back 500 m or to the start of SUMO's edge."""
        self._regroup(state)
        if not self._mapem:
            latitude, longitude = self._geonet.to_place((self._light.x_m, self._light.y_m))
            content = {
                "id": self._id,
                "revision": self._revision,
                "refPoint": {"lat": latitude, "long": longitude},
                "laneSet": self._list_lanes(),
            }
            whole = {"msgIssueRevision": 0, "intersections": [content]}
            self._mapem = encode({"header": make_header("mapem", self._station), "map": whole})
        return self._mapem

    def _regroup(self, state: LightState) -> None:
        shown = dict.fromkeys([state.state, *(phase.state for phase in state.coming)])
        if shown.keys() <= self._states.keys():
            return
        self._states |= shown
        numbers: dict[tuple[str, ...], int] = {}
        groups = {
            letter: numbers.setdefault(
                (lane.rpartition("_")[0], *(each[letter] for each in self._states)),
                len(numbers) + 1,
            )
            for letter, lane, *_ in self._light.movements
        }
        if groups != self._groups:
            self._groups, self._revision, self._mapem = groups, (self._revision + 1) % 128, b""

    def _list_lanes(self) -> list[Content]:
        movements = self._light.movements
        # A lane between two junctions of one light is listed in both roles.
        roles = [(each.from_lane, True) for each in movements]
        roles += [(each.to_lane, False) for each in movements]
        numbers = {role: number for number, role in enumerate(dict.fromkeys(roles), 1)}
        lanes = []
        for (lane, is_ingress), number in numbers.items():
            connections = [
                {
                    "connectingLane": {
                        "lane": numbers[each.to_lane, False],
                        "maneuver": (_find_maneuver(each.turn), 12),
                    },
                    "signalGroup": self._groups[each.letter],
                }
                for each in movements
                if is_ingress and each.from_lane == lane
            ]
            content: Content = {
                "laneID": number,
                "laneAttributes": {
                    "directionalUse": (0b10 if is_ingress else 0b01, 2),
                    "sharedWith": (0, 10),
                    "laneType": ("vehicle", (0, 8)),
                },
                "nodeList": ("nodes", self._list_nodes(lane, is_ingress)),
            }
            lanes.append(content | ({"connectsTo": connections} if connections else {}))
        return lanes

    def _list_nodes(self, lane: str, is_ingress: bool) -> list[Content]:
        """Each is so many cm east and north of the one before."""
        light, points_m = self._light, self._light.shapes_m[lane]
        line = shapely.LineString(points_m[::-1] if is_ingress else points_m)
        line = substring(line, 0, _INGRESS_M if is_ingress else _EGRESS_M).simplify(0.2)
        line = translate(line.segmentize(_LONGEST_STEP_M), -light.x_m, -light.y_m)
        line = rotate(line, self._geonet.find_north_deg((light.x_m, light.y_m)), origin=(0, 0))
        places_cm = np.round(100 * shapely.get_coordinates(line)[:_MOST_NODES]).astype(int)
        nodes = []
        for east, north in np.diff(places_cm, axis=0, prepend=0).tolist():
            bits = max(abs(east), abs(north)).bit_length() + 1
            form = next((n for n, most in enumerate(_NODE_BITS, 1) if bits <= most), 6)
            nodes.append({"delta": (f"node-XY{form}", {"x": east, "y": north})})
        return nodes


def _find_maneuver(letter: str) -> int:
    return 0x800 >> TURNS.index(_TURNS_BY_LETTER.get(letter.lower(), "straight"))


def _list_events(state: LightState, letter: int, now_ns: int) -> list[Content]:
    runs = [(state.state[letter], state.next_switch_ns, state.latest_switch_ns)]
    for phase in state.coming:
        shown, earliest_ns, latest_ns = runs[-1]
        if shown == phase.state[letter]:
            runs.pop()
        runs.append(
            (phase.state[letter], earliest_ns + phase.shortest_ns, latest_ns + phase.longest_ns)
        )
    events: list[Content] = []
    for shown, earliest_ns, latest_ns in runs[:-1][:_MOST_EVENTS]:  # The last may go on
        ends_ns = {"minEndTime": earliest_ns, "maxEndTime": latest_ns}
        timing = {
            name: end_ns // MARK_NS % MARKS_AN_HOUR
            for name, end_ns in ends_ns.items()
            if end_ns - now_ns < _FORESEEN_NS
        }
        if timing:
            events.append({"eventState": _EVENT_STATES[shown], "timing": timing})
    return events or [{"eventState": _EVENT_STATES[state.state[letter]]}]
