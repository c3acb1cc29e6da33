"""One town, saved in each way that editors and servers have. Each must give the same map."""

import json
import lzma
import random
import xml.etree.ElementTree as ET
import zipfile

import numpy as np
import pytest
import shapely
import sumolib

from cosim import InputError
from cosim.base.progress import Progress
from cosim.maps.city import prepare_city
from cosim.maps.obstacles import read_obstacles
from cosim.scenario.map_keys import Map
from cosim.traffic.trips import find_most_density, write_trips

GRID = {1 + x + 3 * y: (11 + 0.003 * x, 48 + 0.002 * y) for x in range(3) for y in range(3)}
RINGS = {20: (0.0005, 0.0015), 30: (0.0008, 0.0012)}
NODES = GRID | {
    first + n: (11 + ring[x], 48 + ring[y])
    for first, ring in RINGS.items()
    for n, (x, y) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)])
}
STREET = {"highway": "residential", "name": "Töölö, =1 %"}
WAYS = {100 + n: ([1 + 3 * n, 2 + 3 * n, 3 + 3 * n], STREET) for n in range(3)}
WAYS |= {110 + n: ([1 + n, 4 + n, 7 + n], STREET) for n in range(3)}
WAYS |= {first: ([first + n % 4 for n in range(5)], {}) for first in RINGS}
COURT = {"type": "multipolygon", "building": "yes", "height": "21"}


def point(node):
    return dict(zip(("lon", "lat"), (round(v, 7) for v in NODES[node]), strict=True))


def list_elements(*, inline=False, ids=True):
    """As Overpass's JSON has them; `inline` as from `out geom`."""

    def shape(way):
        stops = WAYS[way][0]
        return (
            ({"geometry": [*map(point, stops)]} if inline else {}) | {"nodes": stops}
            if ids
            else {"geometry": [*map(point, stops)]}
        )

    members = [
        {"type": "way", "ref": way, "role": role}
        | ({"geometry": shape(way)["geometry"]} if inline else {})
        for way, role in zip(RINGS, ("outer", "inner"), strict=True)
    ]
    return [
        *({"type": "node", "id": node, **point(node)} for node in NODES if not inline),
        *(
            {"type": "way", "id": w, "tags": tags, **shape(w)}
            for w, (_, tags) in WAYS.items()
            if tags or not inline
        ),
        {"type": "relation", "id": 1, "members": members, "tags": COURT},
    ]


def as_xml(elements, head=(), sign=1, encoding="utf-8"):
    root = ET.Element("osm")

    def add(parent, tag, given):
        plain = {k: v for k, v in given.items() if not isinstance(v, list | dict)}
        plain |= {name: sign * plain[name] for name in ("id", "ref") if name in plain}
        node = ET.SubElement(parent, tag, {k: str(v) for k, v in plain.items()})
        refs, places = given.get("nodes", []), given.get("geometry", [])
        for n in range(max(len(refs), len(places))):
            add(node, "nd", ({"ref": refs[n]} if refs else {}) | (places[n] if places else {}))
        for member in given.get("members", []):
            add(node, "member", member)
        for key, value in given.get("tags", {}).items():
            add(node, "tag", {"k": key, "v": value})

    for element in [*head, *elements]:
        add(root, element["type"], {k: v for k, v in element.items() if k != "type"})
    return ET.tostring(root, encoding=encoding, xml_declaration=True)


def bounds(west, east):
    return {"type": "bounds", "minlon": west, "minlat": 48, "maxlon": east, "maxlat": 48.004}


def shuffled_with_repeats():
    """As from `out body; >; out skel qt;`, and from files that were merged."""
    skeletons = [{k: v for k, v in e.items() if k != "tags"} for e in list_elements()]
    older = {"type": "way", "id": 100, "version": 1, "nodes": [1, 9], "tags": STREET}
    elements = [*({**e, "version": 2} for e in list_elements()), *skeletons, older]
    return random.Random(1).sample(elements, len(elements))


def with_deletions():
    marks = [{"action": "delete"}, {"visible": "false"}]
    gone = [
        {"type": "way", "id": 7 + n, "nodes": [1, 9], "tags": STREET, **marks[n]} for n in (0, 1)
    ]
    return [*list_elements(), *gone, {"type": "node", "id": 77, "visible": "false"}]


FORMS = {
    "new ids": lambda: as_xml(list_elements(), sign=-1),
    "deletions": lambda: as_xml(with_deletions()),
    "two downloads": lambda: as_xml(list_elements(), [bounds(11, 11.002), bounds(11.004, 11.006)]),
    "any order": lambda: as_xml(shuffled_with_repeats()),
    "out geom": lambda: as_xml(list_elements(inline=True)),
    "out tags geom": lambda: as_xml(list_elements(inline=True, ids=False)),
    "json": lambda: json.dumps({"elements": shuffled_with_repeats()}).encode(),
    "json geom": lambda: json.dumps({"elements": list_elements(inline=True)}).encode(),
    "utf-16": lambda: as_xml(list_elements(), encoding="utf-16"),
    "windows-1252": lambda: as_xml(list_elements(), encoding="windows-1252"),
    "xz": lambda: lzma.compress(as_xml(list_elements())),
}


def city_of(tmp_path, content):
    (tmp_path / "town").write_bytes(content)
    return prepare_city(Map(osm=str(tmp_path / "town")), Progress(shown=False))


@pytest.mark.parametrize("form", [*FORMS, "zip"])
def test_each_form_gives_the_same_roads_and_the_same_courtyard(tmp_path, form):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("town.osm", as_xml(list_elements()))
    city = city_of(tmp_path, FORMS.get(form, (tmp_path / "a.zip").read_bytes)())
    east_m, north_m = 0.006 * 74_625, 0.004 * 111_190  # A degree each way, at 48 N
    assert city.outline.bounds_m == pytest.approx([0, 0, east_m, north_m], abs=4)
    lanes = shapely.MultiLineString(city.lanes_m)
    assert lanes.length == pytest.approx(6 * (east_m + north_m), rel=0.06)
    (court,) = read_obstacles(city.obstacles_file)
    area_m2 = (0.001**2 - 0.0004**2) * 74_625 * 111_190
    assert (court.top_m, court.polygon().area) == (21, pytest.approx(area_m2, rel=0.003))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_xml(list_elements()).replace(b"</osm>", b"<remark> runtime error: Query timed out"
                                         b"</remark></osm>"), "only part of a reply.*timed out"),
        (b'{"elements": [], "remark": "runtime error: out of memory"}', "only part of a reply"),
        (as_xml(list_elements()[len(NODES):]), "no road with the places of its nodes"),
        (as_xml(list_elements())[:-99], "cannot be read"),
        (b'{"type": "FeatureCollection"}', "GeoJSON"),
        (b'{"elements": [{"type": "node", "id": 1, "lat": 95, "lon": 0}]}', "not on the earth"),
        (b'{"elements": [3]}', "cannot be read"),
        (b"<osmChange/>", "its root is <osmChange>"),
        (b"@id\t@lat\n1\t2\n", "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_what_is_no_whole_map_is_refused_with_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        city_of(tmp_path, content)


def one_road(places_deg, **tags):
    nodes = list(dict.fromkeys(places_deg))
    way = {"type": "way", "id": 1, "nodes": [1 + nodes.index(p) for p in places_deg], "tags": tags}
    listed = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in enumerate(nodes, 1)]
    return as_xml([*listed, way])


@pytest.mark.parametrize(
    ("tags", "speed_kmh"),
    [
        ({"highway": "primary"}, 50),
        ({"highway": "tertiary", "maxspeed": "signals"}, 50),
        ({"highway": "primary", "maxspeed": "70"}, 70),
        ({"highway": "primary", "oneway": "yes", "maxspeed:forward": "30"}, 30),
        ({"highway": "secondary", "zone:traffic": "DE:rural"}, 100),
        ({"highway": "trunk", "motorroad": "yes"}, 100),
    ],
)
def test_a_road_with_no_limit_is_a_town_street_unless_it_says_otherwise(tmp_path, tags, speed_kmh):
    net = city_of(tmp_path, one_road([(11, 48), (11.01, 48.001)], **tags)).net
    speeds_mps = {edge.getSpeed() for edge in sumolib.net.readNet(str(net)).getEdges()}
    assert list(speeds_mps) == [pytest.approx(speed_kmh / 3.6, abs=0.01)]


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["motorway", "ring"])
def test_a_motorway_of_50_km_and_a_ring_road_get_trips(tmp_path, shape):
    turns = np.linspace(0, 2 * np.pi, 25)
    ring = np.column_stack([11 + 0.002 * np.cos(turns), 48 + 0.0013 * np.sin(turns)]).round(7)
    places = [*map(tuple, ring.tolist())] if shape == "ring" else [(11, 48), (11.67, 48)]
    city = city_of(tmp_path, one_road(places, highway="motorway", lanes="3"))
    write_trips(city.net, 100, 1, 600, tmp_path / "trips.xml")
    net, trips = (
        sumolib.net.readNet(str(city.net)),
        ET.parse(tmp_path / "trips.xml").findall("trip"),
    )
    for trip in trips[:50]:
        assert net.getShortestPath(*(net.getEdge(trip.get(end)) for end in ("from", "to")))[1] > 300
    assert len(trips) > 5
    assert np.diff(np.reshape(city.outline.bounds_m, (2, 2)), axis=0).max() > 280
    full = np.inf if shape == "ring" else 3 * 1200 / 0.9 / 50
    assert find_most_density(city.net) == pytest.approx(full, rel=0.01)
