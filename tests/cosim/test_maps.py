import gzip
import xml.etree.ElementTree as ET
from collections import Counter

import numpy as np
import pytest
import shapely
import sumolib

from cosim import InputError
from cosim.base.progress import Progress
from cosim.maps.base_stations import place_base_stations
from cosim.maps.city import prepare_city
from cosim.maps.frame import BoundingBox, Frame
from cosim.maps.obstacles import read_obstacles
from cosim.maps.osm.file import OsmFile
from cosim.maps.osm.obstacles import read_osm_obstacles
from cosim.maps.osm.writer import OsmWriter
from cosim.scenario.loading import load_scenario
from cosim.scenario.map_keys import Map
from cosim.scenario.site_keys import BaseStation
from cosim.traffic.demand import plan_traffic


def city_of(**keys):
    return prepare_city(Map(**keys), Progress(shown=False))


@pytest.fixture(scope="module")
def midtown():
    return city_of()


def test_the_generated_map_has_the_real_grid(midtown):
    assert "generated" in midtown.origin
    assert midtown.outline.bounds_m == pytest.approx([0, 0, 696, 700], abs=0.1)
    net = sumolib.net.readNet(str(midtown.net))
    streets_m = sorted(y for x, y in midtown.outline.junctions_m if x > 600)
    assert np.median(np.diff(streets_m)) == pytest.approx(260 * 0.3048, abs=0.1)
    assert len(net.getTrafficLights()) >= len(midtown.outline.junctions_m) - 2 > 35

    ends = {(edge.getFromNode().getCoord(), edge.getToNode().getCoord()) for edge in net.getEdges()}
    assert 0.5 < np.mean([(b, a) not in ends for a, b in ends]) < 1
    assert sum(abs(a[0] - b[0]) > 20 and abs(a[1] - b[1]) > 50 for a, b in ends) >= 7


def test_generated_lots_vary_and_leave_the_lanes_free(midtown):
    obstacles = read_obstacles(midtown.obstacles_file)
    heights_m = [obstacle.top_m for obstacle in obstacles if obstacle.kind == "building"]
    assert np.percentile(heights_m, 90) > 3 * np.percentile(heights_m, 10)
    assert any(obstacle.kind == "foliage" for obstacle in obstacles)
    edges = sumolib.net.readNet(str(midtown.net)).getEdges()
    lanes = shapely.MultiLineString([lane.getShape() for e in edges for lane in e.getLanes()])
    assert not shapely.intersects([obstacle.polygon() for obstacle in obstacles], lanes).any()


def test_a_map_is_the_same_when_built_again_and_another_with_another_seed(midtown, empty_cache):
    assert city_of().folder != midtown.folder
    assert city_of().hashes == midtown.hashes
    assert city_of(grid={"seed": 2}).hashes["obstacles"] != midtown.hashes["obstacles"]


def trips_of(city, density, until_s):
    simulation = plan_traffic(city, density, seed=1, until_s=until_s)
    (routes,) = simulation.files_of("route-files")
    return [trip.attrib for trip in ET.parse(routes.source).iter("trip")]


def test_density_is_per_km_of_road_and_every_trip_can_be_driven(midtown):
    road_km = (9 * 696 + 4 * 700 + 700 * np.hypot(1, 0.36)) / 1000
    trips = trips_of(midtown, 400, 7200)
    assert len(trips) / 2 / road_km == pytest.approx(400, rel=0.04)
    assert Counter(trip["type"] for trip in trips)["car"] / len(trips) == pytest.approx(
        0.85, abs=0.015
    )
    net = sumolib.net.readNet(str(midtown.net))
    for trip in trips[:300]:
        assert net.getShortestPath(net.getEdge(trip["from"]), net.getEdge(trip["to"]))[0]
    shorter = trips_of(midtown, 400, 100)
    assert shorter == trips[: len(shorter)]


def test_base_stations_must_stand_in_the_open_and_near_a_road(midtown):
    tower = max(read_obstacles(midtown.obstacles_file), key=lambda obstacle: obstacle.top_m)
    x_m, y_m = tower.polygon().representative_point().coords[0]
    with pytest.raises(InputError, match=r"base_stations\.0: .* inside a building"):
        place_base_stations([BaseStation(x_m=x_m, y_m=y_m)], midtown)
    assert place_base_stations([BaseStation(x_m=x_m, y_m=y_m, height_m=260)], midtown)
    with pytest.raises(InputError, match="out of range of every road"):
        place_base_stations([BaseStation(lon_deg=24.9, lat_deg=60.2)], midtown)
    assert len(place_base_stations(None, midtown)) == 4


def test_shipped_base_stations_stand_at_junctions(midtown):
    for station in load_scenario("manhattan", {}).scenario.base_stations:
        gaps_m = np.subtract(midtown.outline.junctions_m, [station.x_m, station.y_m])
        assert np.linalg.norm(gaps_m, axis=1).min() < 0.1


def read_drawn(tmp_path, draw):
    frame, writer = Frame.with_origin(10, 50), OsmWriter()

    def square(low_m, high_m, tags):
        corners = frame.to_degrees(
            np.array(shapely.box(low_m, low_m, high_m, high_m).exterior.coords)
        )
        nodes = [writer.add_node(*corner, {}) for corner in corners[:-1]]
        return writer.add_way([*nodes, nodes[0]], tags)

    draw(writer, square)
    writer.write(tmp_path / "drawn.osm")
    return read_osm_obstacles(
        OsmFile(tmp_path / "drawn.osm"), BoundingBox(10, 50, 10.01, 50.01), frame
    )


@pytest.mark.parametrize(
    ("tags", "heights_m"),
    [
        ({"height": "12,5"}, (0, 12.5)),
        ({"height": "40'"}, (0, 12.192)),
        ({"height": "20 m", "min_height": "8"}, (8, 20)),
        ({"building:levels": "4"}, (0, 12)),
        ({"height": "tall"}, (0, 15)),
        ({"building": "bridge", "height": "30"}, (5.5, 30)),
        ({"location": "underground"}, None),
        ({"building": "no"}, None),
    ],
)
def test_heights_are_read_as_people_tag_them(tmp_path, tags, heights_m):
    obstacles, _ = read_drawn(tmp_path, lambda _, square: square(0, 20, {"building": "yes"} | tags))
    assert [(o.base_m, o.top_m) for o in obstacles] == (
        [pytest.approx(heights_m)] if heights_m else []
    )


def part(height, **more):
    return {"building:part": "yes", "height": str(height), **more}


@pytest.mark.parametrize(
    ("squares", "solids"),
    [
        # A tower on a podium, whose outline has the greatest height, as the tagging asks
        ([(0, 40, part(10)), (10, 30, part(90))], [(0, 90, 400), (0, 10, 1200)]),
        ([(0, 40, part(10)), (10, 30, part(90, min_height="10"))], [(0, 90, 400), (0, 10, 1200)]),
        # Only the tower is mapped
        ([(10, 30, part(120))], [(0, 120, 400), (0, 90, 1200)]),
        # One can see through under an overhang
        ([(0, 20, part(90)), (20, 40, part(30, min_height="8"))],
         [(0, 90, 400), (0, 90, 400), (0, 90, 400), (8, 30, 400)]),
    ],
)  # fmt: skip
def test_the_parts_of_a_building_have_their_heights_and_do_not_overlap(tmp_path, squares, solids):
    def draw(_, square):
        for drawn in [(0, 40, {"building": "yes", "height": "90"}), *squares]:
            square(*drawn)

    obstacles, _ = read_drawn(tmp_path, draw)
    found = [(o.base_m, o.top_m, o.polygon().area) for o in obstacles if o.polygon().area > 2]
    np.testing.assert_allclose(found, solids, rtol=0.01)


def test_a_courtyard_stays_open(tmp_path):
    def draw(writer, square):
        members = [("way", square(0, 50, {}), "outer"), ("way", square(10, 40, {}), "inner")]
        writer.add_relation(members, {"type": "multipolygon", "building": "yes"})

    (building,), _ = read_drawn(tmp_path, draw)
    assert building.polygon().area == pytest.approx(50**2 - 30**2, rel=0.002)


@pytest.mark.parametrize(
    "content",
    [b"", b"<html></html>", gzip.compress(b"<osm version='0.6'>" * 9, mtime=0)[:-9]],
    ids=["empty", "html", "cut gzip"],
)
def test_a_file_that_is_no_map_is_refused(tmp_path, content):
    (tmp_path / "city.osm").write_bytes(content)
    with pytest.raises(InputError, match=r"map\.osm: .*city\.osm cannot be read"):
        city_of(osm=str(tmp_path / "city.osm"))


def test_the_real_manhattan(test_data):
    city = city_of(osm=str(test_data / "maps/manhattan.osm.gz"))
    assert (city.contents["buildings"], city.contents["foliage outlines"]) == (916, 236)
    assert city.outline.bounds_m == pytest.approx([-40, -40, 736, 740], abs=1)


def test_helsinki_keeps_its_courtyards_and_is_not_taken_for_manhattan(test_data):
    file = str(test_data / "maps/Helsinki.osm.pbf")
    obstacles = read_obstacles(city_of(osm=file).obstacles_file)
    assert sum(len(obstacle.rings_m) > 1 for obstacle in obstacles) >= 55
    with pytest.raises(InputError, match="has no road for cars inside"):
        city_of(osm=file, bbox=[-73.99, 40.73, -73.98, 40.74])
