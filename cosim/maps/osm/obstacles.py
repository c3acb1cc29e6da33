"""Buildings and foliage from OpenStreetMap.

osmium assembles the areas, because SUMO's polyconvert fills in courtyards.
"""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
import osmium
import shapely

from cosim.maps.frame import BoundingBox, Frame
from cosim.maps.lengths import STOREY_M, read_height_m
from cosim.maps.obstacles import DEFAULT_HEIGHT_M, Kind, Obstacle, obstacles_of
from cosim.maps.osm.file import OsmFile
from cosim.maps.osm.parts import Solid, combine

MARGIN_M = 150  # What stands just outside the area still counts towards a link's surroundings

_CLEARANCE_M = 5.5  # Under a bridge or a canopy that gives no height of its own
_CROWN_RADIUS_M = 3.0
_CROWN_BASE_M = 2.5

Tags = Mapping[str, str]


def read_osm_obstacles(
    osm: OsmFile, box: BoundingBox, frame: Frame
) -> tuple[list[Obstacle], Counter[str]]:
    """Also counts, by its description, each thing that was skipped or guessed."""
    near = shapely.box(*box.widened(MARGIN_M))
    wanted = osmium.filter.KeyFilter("building", "building:part", "natural", "landuse")
    remarks: Counter[str] = Counter()
    unassembled: set[tuple[bool, int]] = set()
    assembled: set[tuple[bool, int]] = set()
    parts: list[Solid] = []
    found: list[tuple[Kind, Solid, Tags]] = []
    for item in osm.open().with_areas().with_filter(wanted):
        tags = dict(item.tags)
        if isinstance(item, osmium.osm.Area):
            assembled.add((item.from_way(), item.orig_id()))
        elif _is_built(tags) and not isinstance(item, osmium.osm.Node):
            is_way = isinstance(item, osmium.osm.Way)
            if is_way or tags.get("type") == "multipolygon":
                unassembled.add((is_way, item.id))
        kind = _kind_of(item, tags)
        if kind is None:
            continue
        shape_deg = _shape_of(item)
        if shape_deg.is_empty:
            remarks["outlines skipped as broken"] += 1
        elif not near.intersects(shape_deg.envelope):
            continue
        elif _is_underground(tags):
            remarks["buildings skipped as underground"] += 1
        else:
            solid = Solid(shapely.transform(shape_deg, frame.to_metres), *_heights_m(tags))
            if not isinstance(item, osmium.osm.Area):
                top_m = solid.top_m or DEFAULT_HEIGHT_M[kind]
                crown = solid.shape.buffer(_CROWN_RADIUS_M, quad_segs=2)
                solid = Solid(crown, min(_CROWN_BASE_M, top_m / 2), top_m)
            if kind == "building" and tags.get("building", "no") == "no":
                parts.append(solid._replace(shape=shapely.make_valid(solid.shape)))
            else:
                found.append((kind, solid, tags))
    remarks["buildings skipped as open, or cut off by the extract"] = len(unassembled - assembled)
    remarks["building parts"] = len(parts)
    obstacles = list(_assemble(found, parts, remarks))
    return obstacles, +remarks


def _assemble(
    found: list[tuple[Kind, Solid, Tags]], parts: list[Solid], remarks: Counter[str]
) -> Iterator[Obstacle]:
    """A part belongs to the first outline that holds a point of it, or else stands alone."""
    points = shapely.STRtree([part.shape.representative_point() for part in parts])
    unclaimed = dict(enumerate(parts))
    for kind, outline, tags in found:
        default_m = DEFAULT_HEIGHT_M[kind]
        inside = sorted(points.query(outline.shape, "contains")) if kind == "building" else []
        if its_parts := [unclaimed.pop(number) for number in inside if number in unclaimed]:
            valid = outline._replace(shape=shapely.make_valid(outline.shape))
            solids = combine(valid, its_parts, default_m)
        else:
            solids = [outline._replace(top_m=outline.top_m or default_m)]
            if kind == "building" and not outline.top_m:
                stated = "an unreadable" if {"height", "building:levels"} & set(tags) else "no"
                remarks[f"buildings with {stated} height, taken as {default_m:.0f} m"] += 1
        yield from (obstacle for solid in solids for obstacle in obstacles_of(kind, *solid))
    for shape, base_m, top_m in unclaimed.values():
        yield from obstacles_of("building", shape, base_m, top_m or DEFAULT_HEIGHT_M["building"])


def _is_built(tags: Tags) -> bool:
    return any(tags.get(key, "no") != "no" for key in ("building", "building:part"))


def _kind_of(item: object, tags: Tags) -> Kind | None:
    if isinstance(item, osmium.osm.Area):
        if _is_built(tags):
            return "building"
        is_foliage = tags.get("natural") == "wood" or tags.get("landuse") == "forest"
    elif isinstance(item, osmium.osm.Way):
        is_foliage = tags.get("natural") == "tree_row"
    else:
        is_foliage = isinstance(item, osmium.osm.Node) and tags.get("natural") == "tree"
    return "foliage" if is_foliage else None


def _shape_of(item: object) -> shapely.Geometry:
    def corners(nodes: osmium.osm.NodeRefList) -> np.ndarray:
        return np.array([(node.lon, node.lat) for node in nodes if node.location.valid()])

    if isinstance(item, osmium.osm.Area):
        return shapely.MultiPolygon(
            [
                (corners(outer), [corners(inner) for inner in item.inner_rings(outer)])
                for outer in item.outer_rings()
            ]
        )
    if isinstance(item, osmium.osm.Way):
        line = corners(item.nodes)
        return shapely.LineString(line if len(line) > 1 else None)
    assert isinstance(item, osmium.osm.Node)
    return shapely.Point(item.lon, item.lat)


def _is_underground(tags: Tags) -> bool:
    # A negative layer alone may only mean that something else passes over the building.
    below = tags.get("layer", "").startswith("-") and not read_height_m(tags)
    return below or tags.get("location") == "underground"


def _heights_m(tags: Tags) -> tuple[float, float]:
    """The base and the top, which is 0 if the tags do not say."""
    base_m = read_height_m(tags, "min_height", "min_level")
    top_m = read_height_m(tags)
    if not base_m and tags.get("building", tags.get("building:part")) in ("bridge", "roof"):
        base_m = min(_CLEARANCE_M, 0.8 * top_m) if top_m else _CLEARANCE_M
    if top_m > base_m:
        return base_m, top_m
    return (base_m, base_m + STOREY_M) if base_m else (0.0, 0.0)
