"""OpenStreetMap's roads, cut off at the edge of the area, to a SUMO net."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import osmium

from cosim.base import limits
from cosim.base.errors import InputError
from cosim.maps.frame import BoundingBox, Frame
from cosim.maps.osm.file import OsmFile
from cosim.maps.osm.writer import OsmWriter
from cosim.maps.sumo.netconvert import run_netconvert

APPROACH_M = 40  # Roads run on past the box, so that a junction on its edge has room for a queue

_MOTOR_ROADS = re.compile(
    r"(motorway|trunk|primary|secondary|tertiary)(_link)?|unclassified|residential|living_street"
)
_MAIN_ROADS = re.compile(r"(trunk|primary|secondary|tertiary)(_link)?")
_TOWN_KMH = 50
_ZONE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:traffic", "zone:maxspeed")
_RURAL = re.compile("rural|nsl|national|motorway")
_NETCONVERT_OPTIONS = [
    "--keep-edges.by-vclass=passenger",
    "--geometry.remove",
    "--junctions.join",
    "--tls.guess-signals",
    "--tls.discard-simple",
    "--tls.join",
    "--no-turnarounds",  # At the cut ends a U-turn would send vehicles back into the area
]


class _Stop(NamedTuple):
    node: int | None
    """None where the road was cut."""
    lon_deg: float
    lat_deg: float


def write_net(
    osm: OsmFile, box: BoundingBox, frame: Frame, net: Path, *, left_hand: bool
) -> Counter[str]:
    """Counts the roads that were left out or guessed at, by the reason."""
    roads = net.with_name("roads.osm")
    remarks: Counter[str] = Counter()
    count = _write_clipped_roads(osm, box.widened(APPROACH_M), roads, remarks)
    if not count:
        skipped = "".join(f" {n} {what}." for what, n in remarks.items())
        if box == osm.bounds:
            raise InputError(f"map.osm: it has no road for cars.{skipped} Give one that has.")
        raise InputError(
            f"map.bbox: the extract has no road for cars inside {list(box)}.{skipped} Give the "
            "extract of that box, or take the file's own bounds with --set map.bbox=null."
        )
    if count > limits.MOST_ROADS:
        raise InputError(
            f"map.osm: it has {count:,} roads, and the limit is {limits.MOST_ROADS:,}. Give a part "
            "of it with map.bbox."
        )
    options = ["--osm-files", roads.name, "--proj", frame.projection, *_NETCONVERT_OPTIONS]
    run_netconvert(options, net, left_hand=left_hand)
    roads.unlink()
    return remarks


def _write_clipped_roads(osm: OsmFile, box: BoundingBox, file: Path, remarks: Counter[str]) -> int:
    """Returns the number of ways. An extract's own run far past its bounds."""
    writer = OsmWriter()
    node_tags: dict[int, dict[str, str]] = {}
    written: dict[str, dict[int, int]] = {"n": {}, "w": {}}

    def write_stop(stop: _Stop) -> int:
        if stop.node is None:
            return writer.add_node(stop.lon_deg, stop.lat_deg, {})
        if stop.node not in written["n"]:
            tags = node_tags.get(stop.node, {})
            written["n"][stop.node] = writer.add_node(stop.lon_deg, stop.lat_deg, tags)
        return written["n"][stop.node]

    wanted = osmium.filter.KeyFilter("highway", "restriction")
    for item in osm.open().with_locations().with_filter(wanted):
        tags = dict(item.tags)
        if isinstance(item, osmium.osm.Node):
            node_tags[item.id] = tags
        elif isinstance(item, osmium.osm.Way) and "highway" in tags:
            stretches = [s for stops in _known_stops(item) for s in _stretches_inside(stops, box)]
            if stretches and (reason := _why_left_out(tags)):
                remarks[reason] += 1
                continue
            if "maxspeed:forward" in tags:
                tags.setdefault("maxspeed", tags["maxspeed:forward"])
            if stretches and _needs_town_speed(tags):
                remarks[f"main roads with no speed limit, taken as {_TOWN_KMH} km/h"] += 1
                tags["maxspeed"] = str(_TOWN_KMH)
            for stretch in stretches:
                written["w"][item.id] = writer.add_way([write_stop(s) for s in stretch], tags)
        elif isinstance(item, osmium.osm.Relation) and "restriction" in tags:
            members = [(m.type, written.get(m.type, {}).get(m.ref), m.role) for m in item.members]
            kinds = {"n": "node", "w": "way"}
            kept = [(kinds[kind], number, role) for kind, number, role in members if number]
            if len(kept) == len(members):
                writer.add_relation(kept, tags)
    writer.write(file)
    return len(written["w"])


def _known_stops(way: osmium.osm.Way) -> Iterator[list[_Stop]]:
    """Where an extract lacks a road's nodes, no straight line stands in for them."""
    nodes = [_Stop(n.ref, n.lon, n.lat) if n.location.valid() else None for n in way.nodes]
    for _, stops in groupby(nodes, bool):
        yield [stop for stop in stops if stop]


def _needs_town_speed(tags: dict[str, str]) -> bool:
    """netconvert would give these 80 or 100 km/h."""
    zones = " ".join(tags.get(key, "") for key in _ZONE_KEYS).lower()
    is_fast = "yes" in (tags.get("motorroad"), tags.get("expressway")) or _RURAL.search(zones)
    is_stated = re.search(r"\d|:|none|walk", tags.get("maxspeed", ""))
    return bool(_MAIN_ROADS.fullmatch(tags["highway"]) and not is_stated and not is_fast)


def _why_left_out(tags: dict[str, str]) -> str | None:
    if not _MOTOR_ROADS.fullmatch(tags["highway"]) or tags.get("area") == "yes":
        return "ways skipped as not for through traffic"
    if tags.get("tunnel", "no") not in ("no", "building_passage"):
        return "roads skipped as tunnels, which the radio would take for open"
    return None


def _stretches_inside(stops: list[_Stop], box: BoundingBox) -> Iterator[list[_Stop]]:
    stretch: list[_Stop] = []
    for start, end in pairwise(stops):
        enters, leaves = _shares_inside(start, end, box)
        if enters < leaves:
            stretch = stretch or [_between(start, end, enters)]
            stretch.append(_between(start, end, leaves))
        if stretch and leaves < 1:
            yield stretch
            stretch = []
    if stretch:
        yield stretch


def _shares_inside(start: _Stop, end: _Stop, box: BoundingBox) -> tuple[float, float]:
    """From and to which share of its length a segment is in the box (Liang and Barsky)."""
    enters, leaves = 0.0, 1.0
    for origin, change, low, high in (
        (start.lon_deg, end.lon_deg - start.lon_deg, box.west, box.east),
        (start.lat_deg, end.lat_deg - start.lat_deg, box.south, box.north),
    ):
        if change:
            first, last = sorted([(low - origin) / change, (high - origin) / change])
            enters, leaves = max(enters, first), min(leaves, last)
        elif not low <= origin <= high:
            return 0.0, 0.0
    return enters, leaves


def _between(start: _Stop, end: _Stop, share: float) -> _Stop:
    if share in (0, 1):
        return end if share else start
    return _Stop(
        None,
        start.lon_deg + share * (end.lon_deg - start.lon_deg),
        start.lat_deg + share * (end.lat_deg - start.lat_deg),
    )
