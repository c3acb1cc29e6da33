"""The warnings that a station raises (ETSI EN 302 637-3), and those that it has received."""

from bisect import bisect_right
from collections.abc import Callable
from typing import Any, NamedTuple

from cosim.base.stations import FIRST_ROADSIDE_UNIT
from cosim.base.units import NS_PER_MS, NS_PER_S, to_ns
from cosim.network.applications.arguments import require_number, require_whole
from cosim.network.applications.station import Sending
from cosim.plugins.its.asn1 import Content, encode, list_names, make_header, make_position
from cosim.plugins.its.geonet import USUAL_LIFETIME_NS, Area, Geonet, PlaceM, require_place
from cosim.plugins.its.keys import LARGEST_RADIUS_M, LONGEST_VALIDITY_S
from cosim.plugins.its.plugin import PORTS

_ROADSIDE_TYPE = 15
_USUAL_VALIDITY_S = 600
_UNAVAILABLE_CM = 4095
_RELEVANCE_LIMITS_M = (50, 100, 200, 500, 1000)  # Of the values of RelevanceDistance


class Event(NamedTuple):
    """What the newest DENM of a warning says."""

    sender: str
    number: int
    """With the sender, it tells one warning from another."""
    cause: str | int
    """ETSI's name, as `stationaryVehicle`, or the code if it has none."""
    sub_cause: int
    position_m: PlaceM
    generated_ns: int
    valid_until_ns: int
    is_cancelled: bool
    payload: bytes


class Denm:
    """What `raise_denm` returns."""

    def __init__(
        self, geonet: Geonet, station: int, number: int, now_ns: Callable[[], int], **given: Any
    ) -> None:
        self._geonet, self._station, self._number = geonet, station, number % 2**16
        self._now_ns, self._given, self._latest_ms = now_ns, given, -1
        self._sending: Sending | None = None
        self._is_cancelled = False
        self.update()

    def update(self, **changes: Any) -> None:
        """Sends it anew, with changes to arguments of `raise_denm`. Its validity starts again."""
        if self._is_cancelled:
            raise ValueError("this DENM has been cancelled: raise a new one")
        if unknown := changes.keys() - self._given.keys():
            raise TypeError(f"a DENM has no {min(unknown)}: give any of {', '.join(self._given)}")
        self._send(False, **self._given | changes)
        self._given |= changes

    def cancel(self) -> None:
        """Tells its area that it no longer holds, with the same repeats."""
        if not self._is_cancelled:
            self._send(True, **self._given)
            self._is_cancelled = True

    def _send(
        self,
        cancels: bool,
        *,
        cause: str | int,
        sub_cause: int,
        radius_m: float,
        position_m: PlaceM,
        valid_s: int,
        repeat_s: float | None,
        traffic_class: int,
    ) -> None:
        area = Area(
            require_place("position_m", position_m),
            require_number("radius_m", radius_m, 1, LARGEST_RADIUS_M),
        )
        valid_s = require_whole("valid_s", valid_s, 1, LONGEST_VALIDITY_S)
        every_ns = 0 if repeat_s is None else to_ns(require_number("repeat_s", repeat_s, 0.05, 10))
        event_type = {
            "causeCode": _find_code(cause),
            "subCauseCode": require_whole("sub_cause", sub_cause, 0, 255),
        }
        traffic_class = require_whole("traffic_class", traffic_class, 0, 3)
        # Receivers know the newer of two by this time alone.
        self._latest_ms = max(self._now_ns() // NS_PER_MS, self._latest_ms + 1)
        denm: Content = {"management": self._make_management(area, valid_s)}
        if cancels:
            denm["management"]["termination"] = "isCancellation"
        else:
            denm["situation"] = {"informationQuality": 0, "eventType": event_type}
            denm["location"] = {"traces": [[]]}
        if self._sending:
            self._sending.withdraw()
        self._sending = self._geonet.send(
            self._station,
            encode({"header": make_header("denm", self._station), "denm": denm}),
            PORTS["denm"],
            area,
            traffic_class=traffic_class,
            lifetime_ns=min(every_ns or USUAL_LIFETIME_NS, valid_s * NS_PER_S),
            stores=True,
            repeat_ns=(every_ns, valid_s * NS_PER_S),
        )

    def _make_management(self, area: Area, valid_s: int) -> Content:
        station, place = self._station, self._geonet.to_place(area.centre_m)
        is_roadside = station >= FIRST_ROADSIDE_UNIT
        relevance = bisect_right(_RELEVANCE_LIMITS_M, area.along_m - 1)
        return {
            "actionID": {"originatingStationID": station, "sequenceNumber": self._number},
            "detectionTime": self._latest_ms,
            "referenceTime": self._latest_ms,
            "eventPosition": make_position(*place, _UNAVAILABLE_CM, _UNAVAILABLE_CM),
            "relevanceDistance": list(list_names("RelevanceDistance"))[relevance],
            "relevanceTrafficDirection": "allTrafficDirections",
            "validityDuration": valid_s,
            "stationType": _ROADSIDE_TYPE if is_roadside else self._geonet.station_types[station],
        }


def read_event(
    content: Content, payload: bytes, geonet: Geonet, name_of: Callable[[int], str]
) -> Event:
    management, situation = content["denm"]["management"], content["denm"].get("situation", {})
    event_type, position = situation.get("eventType", {}), management["eventPosition"]
    code = event_type.get("causeCode", 0)
    valid_ms = 1000 * management.get("validityDuration", _USUAL_VALIDITY_S)
    return Event(
        name_of(management["actionID"]["originatingStationID"]),
        management["actionID"]["sequenceNumber"],
        next((name for name, each in list_names("CauseCodeType").items() if each == code), code),
        event_type.get("subCauseCode", 0),
        geonet.to_metres(position["latitude"], position["longitude"]),
        management["referenceTime"] * NS_PER_MS,
        (management["detectionTime"] + valid_ms) * NS_PER_MS,
        "termination" in management,
        payload,
    )


def _find_code(cause: str | int) -> int:
    if not isinstance(cause, str):
        return require_whole("cause", cause, 0, 255)
    if cause not in (codes := list_names("CauseCodeType")):
        raise ValueError(f"cause is {cause!r}: give a code, or one of {', '.join(codes)}")
    return codes[cause]
