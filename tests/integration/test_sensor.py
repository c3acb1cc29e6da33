"""`station.sense`, against Shapely's geometry on a random car park."""

import math

import numpy as np
import pytest
import shapely
from support import ROOT, write_scene

import cosim

LOOKER = [{"python": f"{ROOT}/tests/integration/applications/talking.py:Looker"}]
WALL_M = 15  # The height of a building that states none


@pytest.fixture(scope="module")
def park(tmp_path_factory):
    draw = np.random.default_rng(7)
    spots = draw.choice(14 * 14, 45, replace=False)
    places_m = np.column_stack([spots % 14 * 9, spots // 14 * 6]) + draw.uniform(0, 2, (45, 2))
    cars = {f"car{n}": tuple(place_m) for n, place_m in enumerate(places_m.round(2).tolist())}
    walls = [shapely.box(60, 10, 60.5, 45), shapely.box(10, 52.1, 50, 52.6)]
    folder = tmp_path_factory.mktemp("park")
    scene = write_scene(
        folder,
        cars,
        walls=walls,
        trucks=[("car0", "car1", 0), ("car2", "car3", 0)],
        applications={"vehicles": LOOKER, "roadside_units": LOOKER},
        roadside_units=[{"x_m": 70, "y_m": 58.5, "height_m": 4, "azimuth_deg": 200}],
        traffic={"equipped_ratio": 0.5},
        channel={"loss_model": "ns3::OpenRoadPropagationLossModel"},
        controller={"method": "direct"},
        duration_s=1,
        trace={"report": False},
    )
    return cosim.load(cosim.run(scene, out=folder / "run")), walls


def body_of(car):
    box = shapely.box(-car.length_m / 2, -car.width_m / 2, car.length_m / 2, car.width_m / 2)
    turned = shapely.affinity.rotate(box, 90 - car.heading_deg)
    return shapely.affinity.translate(turned, car.x_m, car.y_m)


def is_clear(eye, spot, obstacles):
    ray = shapely.LineString([eye[:2], spot[:2]])
    for outline, top_m in obstacles:
        for point in shapely.get_coordinates(ray.intersection(outline)):
            if eye[2] + (spot[2] - eye[2]) * math.dist(point, eye[:2]) / ray.length < top_m - 1e-9:
                return False
    return True


def test_it_sees_what_is_in_range_in_view_and_in_sight(park):
    run, walls = park
    cars = {car.vehicle: car for car in run.vehicles.itertuples()}
    solids = {name: (body_of(car), car.height_m) for name, car in cars.items()}
    eyes = {
        n: (c.x_m, c.y_m, 0.8 * c.height_m, c.heading_deg) for n, c in cars.items() if c.equipped
    }
    seen, near = run.read("seen"), run.read("near").set_index("station")["count"]
    hidden = 0
    for looker, eye in (eyes | {"rsu0": (70, 58.5, 4, 200)}).items():
        apart_m = {n: math.dist(eye[:2], (c.x_m, c.y_m)) for n, c in cars.items() if n != looker}
        in_range = sorted((name for name in apart_m if apart_m[name] <= 90), key=apart_m.get)
        in_sight = []
        for name in in_range:
            car, others = cars[name], [solids[n] for n in solids if n not in (looker, name)]
            others += [(wall, WALL_M) for wall in walls]
            spots = [(car.x_m, car.y_m), *solids[name][0].exterior.coords[:4]]
            if any(is_clear(eye, (*spot, car.height_m), others) for spot in spots):
                in_sight.append(name)
        hidden += len(in_range) - len(in_sight)
        assert near[looker] == len(in_range)
        for view in ((90, 360, 0), (90, 100, 0), (60, 70, -135)):
            bearings_deg = {
                n: math.degrees(math.atan2(cars[n].x_m - eye[0], cars[n].y_m - eye[1]))
                for n in in_sight
                if apart_m[n] <= view[0]
            }
            expected = [
                name
                for name, bearing_deg in bearings_deg.items()
                if abs(math.remainder(bearing_deg - eye[3] - view[2], 360)) <= view[1] / 2
            ]
            assert (
                seen.name[(seen.station == looker) & (seen.view == str(view))].tolist() == expected
            )
    assert hidden > 100 and len(seen) > 100


def test_a_detection_is_the_truth_of_any_vehicle(park):
    run, _ = park
    seen = run.read("seen").merge(run.vehicles, left_on="name", right_on="vehicle")
    assert np.stack(seen.position_m) == pytest.approx(seen[["x_m", "y_m"]].to_numpy())
    for column in ("equipped", "length_m", "width_m", "heading_deg"):
        assert seen[f"{column}_x"].tolist() == pytest.approx(seen[f"{column}_y"].tolist())
    assert set(seen.equipped_x) == {True, False}
