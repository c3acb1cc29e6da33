import bz2
import gzip

import numpy as np
import osmium
import pyproj
import pytest
from support import write_xml

from cosim import InputError
from cosim.base import limits
from cosim.base.progress import Progress
from cosim.maps.base_stations import place_base_stations
from cosim.maps.city import prepare_city
from cosim.maps.lengths import read_length_m
from cosim.maps.obstacles import read_obstacles
from cosim.maps.siting import site_base_stations
from cosim.scenario.map_keys import Map
from cosim.scenario.site_keys import BaseStation

UTM = "+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"


def city_of(**keys):
    return prepare_city(
        Map(**{key: str(file) for key, file in keys.items()}), Progress(shown=False)
    )


@pytest.mark.parametrize(
    ("text", "length_m"),
    {
        "12": 12, "12 m": 12, "12,5": 12.5, " 7.5M ": 7.5, "40'": 12.192, "5'6\"": 1.6764,
        "30 ft": 9.144, "9;12": 12, "10-14": 14, "-3": 0, "nan": 0, "1e9": 0, "": 0, "99999": 0,
    }.items(),
)  # fmt: skip
def test_a_height_is_read_as_people_tag_it(text, length_m):
    assert read_length_m(text) == pytest.approx(length_m)


@pytest.fixture
def extract(tmp_path):
    """With no bounds: a street, a tunnel, a footway, a house, and a relation that was cut off."""
    places = [(0, 0), (8, 0), (0, 2), (8, 2), (1, 0.2), (2, 0.2), (2, 0.8), (1, 0.8)]
    nodes = [
        ("node", {"id": n, "lon": 11 + x / 1000, "lat": 49 + y / 1000})
        for n, (x, y) in enumerate(places, 1)
    ]

    def way(number, stops, **tags):
        inner = [("nd", {"ref": n}) for n in stops] + [
            ("tag", {"k": k, "v": v}) for k, v in tags.items()
        ]
        return ("way", {"id": number}, *inner)

    ways = [
        way(1, [1, 2], highway="residential"),
        way(2, [3, 4], highway="primary", tunnel="yes"),
        way(3, [1, 3], highway="footway"),
        way(4, [5, 6, 7, 8, 5], building="yes", **{"building:levels": "4"}),
        way(5, [5, 6, 99, 5], building="yes"),
    ]
    tags = [
        ("tag", {"k": k, "v": v}) for k, v in {"type": "multipolygon", "building": "yes"}.items()
    ]
    cut_off = (
        "relation",
        {"id": 1},
        ("member", {"type": "way", "ref": 77, "role": "outer"}),
        *tags,
    )
    write_xml(tmp_path / "town.osm", "osm", [*nodes, *ways, cut_off])
    file = tmp_path / "town.osm"
    file.write_text(file.read_text().replace("<osm>", '<osm version="0.6">'))
    return file


def test_an_extract_in_any_form_says_what_was_skipped(extract):
    city = city_of(osm=extract)
    assert [
        (obstacle.kind, obstacle.top_m) for obstacle in read_obstacles(city.obstacles_file)
    ] == [("building", 12)]
    counts = {
        what.split(" as ")[-1][:7]: count
        for what, count in city.contents.items()
        if "skipped" in what
    }
    assert (counts["tunnels"], counts["not for"], counts["open, o"]) == (1, 1, 2)

    with osmium.SimpleWriter(extract.with_suffix(".pbf")) as writer:
        for item in osmium.FileProcessor(extract):
            writer.add(item)
    for ending, pack in ((".gz", gzip.compress), (".bz2", bz2.compress)):
        extract.with_suffix(ending).write_bytes(pack(extract.read_bytes()))
    for ending in (".pbf", ".gz", ".bz2"):
        assert city_of(osm=extract.with_suffix(ending)).hashes == city.hashes


def test_base_stations_are_sited_where_the_traffic_is(extract):
    traffic_m = np.column_stack([np.linspace(0, 60, 50), np.zeros(50)])
    sites_m, share = site_base_stations(city_of(osm=extract), traffic_m)
    assert (sites_m.tolist(), share) == ([[0, 0]], 1)


def old_scenario(folder, polygons, projection=UTM, east_m=500):
    """A net of version 0.13, offset from UTM so that 11 E, 49 N is its origin."""
    x_m, y_m = pyproj.Proj(UTM)(11, 49)
    location = {"netOffset": f"{-x_m},{-y_m}", "projParameter": projection}
    location |= {"origBoundary": "11,49,12,50", "convBoundary": f"0,0,{east_m},0"}
    lane = {"id": "e_0", "index": 0, "speed": 9, "length": east_m, "shape": f"0,0 {east_m},0"}
    edge = ("edge", {"id": "e", "from": 0, "to": east_m}, ("lane", lane))
    ends = {"y": 0, "type": "dead_end", "incLanes": "", "intLanes": ""}
    junctions = [("junction", {"id": x, "x": x, **ends}) for x in (0, east_m)]
    write_xml(folder / "old.net.xml", "net", [("location", location), edge, *junctions])
    net = (folder / "old.net.xml").read_text().replace("<net>", '<net version="0.13">')
    (folder / "old.net.xml").write_text(net)
    numbered = [
        ("poly", {"id": f"p{n}", **given}, *rest) for n, (given, *rest) in enumerate(polygons)
    ]
    write_xml(folder / "old.poly.xml", "shapes", numbered)
    write_xml(folder / "all.add.xml", "additional", [("include", {"href": "old.poly.xml"})])
    inputs = [
        ("net-file", {"value": "old.net.xml"}),
        ("additional-files", {"value": "all.add.xml"}),
    ]
    write_xml(folder / "old.sumo.cfg", "configuration", [("input", {}, *inputs)])
    return folder / "old.sumo.cfg"


def test_polygons_as_people_have_them(tmp_path):
    square, degrees = "0,0 10,0 10,10 0,10", "11,49 11.001,49 11.001,49.001 11,49.001"
    polygons = [
        ({"type": "building.yes", "shape": square}, ("param", {"key": "height", "value": "40'"})),
        ({"type": "shop", "shape": square}, ("param", {"key": "building", "value": "retail"})),
        ({"type": "building", "shape": "0,0 10,10 10,0 0,10"},),
        ({"type": "building", "shape": degrees, "geo": "1"},),
        ({"type": "building", "shape": degrees},),
        ({"type": "natural.wood", "shape": square},),
        ({"type": "leisure.park", "shape": square},),
        ({"type": "boundary.administrative", "shape": square},),
        ({"type": "building", "shape": "1,1"},),
        ({"type": "building", "shape": "1,1 2,2"},),
    ]
    city = city_of(sumo_config=old_scenario(tmp_path, polygons))
    obstacles = read_obstacles(city.obstacles_file)
    ground_m2 = 73.17 * 111.21  # A thousandth of a degree each way, at 49 N
    assert [obstacle.polygon().area for obstacle in obstacles] == pytest.approx(
        [100, 100, 25, 25, ground_m2, ground_m2, 100], rel=2e-3
    )
    assert (obstacles[0].top_m, obstacles[-1].kind) == (pytest.approx(12.192), "foliage")
    assert obstacles[4].polygon().bounds[1] == pytest.approx(0, abs=0.1)
    assert city.contents["outlines skipped as having no area"] == 2
    assert city.contents["polygons of type 'leisure.park' ignored"] == 1


@pytest.mark.parametrize("projection", [UTM, "!"])
def test_a_base_station_in_degrees_stands_where_sumo_would_put_it(tmp_path, projection):
    city = city_of(sumo_config=old_scenario(tmp_path, [], projection))
    stations = [BaseStation(lon_deg=11.001, lat_deg=49.001)]
    if projection == "!":
        with pytest.raises(InputError, match="the net has no projection"):
            place_base_stations(stations, city)
    else:
        expected_m = np.subtract(*(pyproj.Proj(UTM)(11 + d, 49 + d) for d in (0.001, 0)))
        assert place_base_stations(stations, city) == [pytest.approx([*expected_m, 5], abs=0.02)]


@pytest.mark.parametrize("name", ["town.osm", "old.poly.xml", "old.sumo.cfg"])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'<!DOCTYPE a [<!ENTITY b "c">]>\n<a>&b;</a>', "line 1: its DOCTYPE can define entities"),
        (b"<osm>" * 40, "nested over 32 deep"),
        (gzip.compress(b" " * 200_000, mtime=0), "holds over 100,000 bytes"),
    ],
    ids=["entity", "deep", "large"],
)
def test_a_file_over_a_limit_is_refused(tmp_path, monkeypatch, name, content, message):
    monkeypatch.setattr(limits, "MOST_MAP_BYTES", 100_000)
    config = old_scenario(tmp_path, [])
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        city_of(**{"osm": tmp_path / name} if name == "town.osm" else {"sumo_config": config})


def test_a_map_is_limited_by_its_roads_and_not_by_its_side(tmp_path, extract, monkeypatch):
    assert city_of(sumo_config=old_scenario(tmp_path, [], east_m=80_000)).outline.bounds_m[2] == 8e4
    extract.write_text(extract.read_text().replace("11.008", "12"))
    monkeypatch.setattr(limits, "MOST_ROADS", 0)
    with pytest.raises(InputError, match=r"1 roads, and the limit is 0.*with map\.bbox"):
        city_of(osm=extract)
    monkeypatch.undo()
    assert city_of(osm=extract).outline.bounds_m[2] == pytest.approx(73_170, rel=0.001)
