"""GeoNetworking as Python uses it: places on earth, areas, and sending."""

import math
from typing import Any, NamedTuple

from cosim.network import native
from cosim.network.applications.arguments import require_number
from cosim.network.applications.station import Sending
from cosim.network.native import ns

MOST_PAYLOAD_BYTES = 1394
LONGEST_LIFETIME_NS = 600 * 10**9
USUAL_LIFETIME_NS = 60 * 10**9

PlaceM = tuple[float, float]

_LARGEST_AREA_M2 = 1e7
_SHAPES = ("circle", "rectangle", "ellipse")
_FIRST_ADDRESS = 0x02 << 40  # station-address.cc


class Area(NamedTuple):
    """Where a GeoBroadcast goes: at most 10 km², in whole metres."""

    centre_m: PlaceM
    along_m: float
    """A circle's radius. Of another shape, from its centre to its end along the heading."""
    across_m: float = 0
    """The same across it."""
    heading_deg: float = 0
    shape: str = "circle"
    """Or `rectangle`, or `ellipse`."""


def require_place(name: str, place_m: Any) -> PlaceM:
    if not hasattr(place_m, "__len__") or len(place_m) != 2:
        raise ValueError(f"{name} is {place_m!r}: give x and y in metres")
    x_m, y_m = (require_number(name, each, -1e8, 1e8) for each in place_m)
    return x_m, y_m


class Geonet:
    """Over an `ns3::ItsProtocol`, its `native`. Headings are the map's, and bearings true ones."""

    def __init__(self, protocol: Any) -> None:
        self.native, self._earth = protocol, protocol.GetEarth()
        self.station_types: dict[int, int] = {}

    def to_place(self, place_m: PlaceM) -> tuple[int, int]:
        """The latitude and the longitude, in 1e-7 degrees."""
        place = self._earth.ToPlace(ns.Vector2D(*place_m))
        return place.latitude, place.longitude

    def to_metres(self, latitude: int, longitude: int) -> PlaceM:
        """The other way."""
        place = ns.geonet.Place()
        place.latitude, place.longitude = latitude, longitude
        point = self._earth.ToMetres(place)
        return point.x, point.y

    def find_north_deg(self, place_m: PlaceM) -> float:
        """The heading of true north there."""
        return 90 - math.degrees(self._earth.ToAngleRad(ns.Vector2D(*place_m), 0))

    def send(
        self,
        station: int,
        payload: bytes,
        port: int,
        to: Area | int | None = None,
        *,
        traffic_class: int,
        lifetime_ns: int,
        stores: bool = False,
        hop_limit: int = 10,
        repeat_ns: tuple[int, int] = (0, 0),
    ) -> Sending:
        """To an area, a station or the neighbours. `repeat_ns` is how often, and for how long."""
        request = ns.geonet.Request()
        if isinstance(to, Area):
            request.transport, request.area = ns.geonet.Transport.GEO_BROADCAST, self._convert(to)
        elif to is not None:
            request.transport = ns.geonet.Transport.GEO_UNICAST
            request.destination = _FIRST_ADDRESS + to
        request.port, request.trafficClass, request.hopLimit = port, traffic_class, hop_limit
        request.storesAndForwards, request.lifetime = stores, native.time(lifetime_ns)
        request.repeatEvery, request.repeatFor = map(native.time, repeat_ns)
        sending = self.native.Send(station, request, payload, len(payload))
        return Sending(lambda: sending.Withdraw())

    def _convert(self, area: Area) -> Any:
        if area.shape not in _SHAPES:
            raise ValueError(f"shape is {area.shape!r}: give {', '.join(_SHAPES)}")
        centre_m, is_circle = require_place("centre_m", area.centre_m), area.shape == "circle"
        if is_circle and area.across_m:
            raise ValueError("a circle has no across_m: give the shape rectangle or ellipse")
        heading_deg = require_number("heading_deg", area.heading_deg, -360, 360)
        made = ns.geonet.Area()
        made.shape = _SHAPES.index(area.shape)
        made.centre.latitude, made.centre.longitude = self.to_place(centre_m)
        made.alongM = round(require_number("the radius or along_m", area.along_m, 1, 65535))
        if not is_circle:
            made.acrossM = round(require_number("across_m", area.across_m, 1, 65535))
            made.bearingDeg = round(heading_deg - self.find_north_deg(centre_m)) % 360
        if (size_m2 := made.GetSizeM2()) > _LARGEST_AREA_M2:
            raise ValueError(f"the area has {size_m2 / 1e6:.1f} km²: give up to 10, the standard's")
        return made
