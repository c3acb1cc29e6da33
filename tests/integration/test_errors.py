"""Errors reach vehicles, controllers and training, and never the scorer."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
from support import write_scene

import cosim
from cosim.base.progress import Progress
from cosim.maps.obstacles import Obstacle
from cosim.maps.operator_map import distort
from cosim.plugins.rope.training.collect import collect
from cosim.run.deployment import prepare_deployment
from cosim.scenario.error_keys import Errors
from cosim.scenario.loading import load_scenario

CARS = {f"car{n}": (20 + 12 * (n % 6), 10 + 7 * (n // 6)) for n in range(24)}
WALLS = [shapely.box(10 * n, 100, 10 * n + 5, 105) for n in range(10)]
ERRORS = {"position_m": 3, "position_correlation_s": 0.2, "rss_db": 2}
ERRORS |= {"map_shift_m": 2, "map_missing_ratio": 0.2}
SPY = """
import json

import cosim

class Spy:
    def __init__(self, file):
        self.file, self.reports, self.links = file, [], []

    def start(self, cloud):
        self.cloud = cloud
        cloud.call_at(cloud.now_ns + cloud.cycle_ns // 2, self.plan)

    def plan(self):
        cloud, name = self.cloud, lambda vehicle: self.cloud.vehicles[vehicle].name
        self.reports += [[name(r["vehicle"]), r["x_m"], r["y_m"]] for r in cloud.take_reports()]
        for link in cloud.take_link_reports():
            if link["receiver"] == cosim.CLOUD:
                self.links.append([name(link["sender"]), link["strength_dbm"]])
        routes = {vehicle: [vehicle, cosim.CLOUD] for vehicle in cloud.vehicles}
        cloud.check(routes, cloud.now_ns + 300_000_000, cloud.now_ns + 500_000_000)
        cloud.check(routes, cloud.now_ns + 40_000_000, cloud.now_ns + 500_000_000)
        cloud.set_speed(min(cloud.vehicles), 0)
        cloud.call_at(cloud.now_ns + cloud.cycle_ns, self.plan)

    def stop(self):
        outlines = [obstacle.rings_m[0] for obstacle in self.cloud.known.obstacles]
        with open(self.file, "w") as file:
            json.dump([self.reports, self.links, outlines], file)

class Lost:
    def start(self, station):
        def note():
            station.record("places", believed=station.position_m, true=station.true_position_m)
        station.call_every(1_000_000_000, note)
"""


def spread_of(errors):
    return float(np.sqrt(np.mean(np.square(errors))))


@pytest.mark.parametrize("fidelity", ["packet", "link"])
@pytest.mark.slow
def test_the_controller_is_misled_and_late_and_the_scorer_is_neither(tmp_path, fidelity):
    (tmp_path / "spy.py").write_text(SPY)
    options = {"file": str(tmp_path / "seen.json")}
    scene = write_scene(
        tmp_path,
        CARS,
        walls=WALLS,
        errors=ERRORS,
        controller={"method": "spy.py:Spy", "options": options, "compute_ms": 50},
        applications={"vehicles": [{"python": "spy.py:Lost"}] if fidelity == "packet" else []},
        network={"fidelity": fidelity},
        service={"uplink_hz": 0, "downlink_hz": 0},
        trace={"report": False},
        duration_s=8,
    )
    run = cosim.load(cosim.run(scene, out=tmp_path / "run"))
    reports, links, outlines = json.loads((tmp_path / "seen.json").read_text())
    truth = run.paths.groupby("vehicle").direct_dbm
    assert (truth.nunique() == 1).all()
    assert run.vehicles.groupby("vehicle").x_m.mean().to_dict() == pytest.approx(
        {name: x_m for name, (x_m, _) in CARS.items()}
    )
    # Some 250 draws give σ to within 4.5 %.
    assert len(reports) > 250 and len(links) > 250
    errors_m = [np.subtract(place_m, CARS[name]) for name, *place_m in reports]
    assert spread_of(errors_m) == pytest.approx(3, rel=0.15)
    errors_db = [dbm - truth.first()[name] for name, dbm in links]
    assert spread_of(errors_db) == pytest.approx(2, rel=0.15)
    centres_m = [shapely.Polygon(outline).centroid for outline in outlines]
    assert len(outlines) == 8 and all(0 < abs(centre.y - 102.5) < 8 for centre in centres_m)

    delays_ms = run.read("commands").time_s * 1000 % 1000 - 500
    assert delays_ms.between(50 - 1e-6, 50 + 1e-6 if fidelity == "link" else 70).all()
    assert "calls of cloud.check came up to 10 ms after" in str(run.manifest["cautions"])
    if fidelity == "packet":
        places = run.read("places")
        assert np.stack(places.true) == pytest.approx(np.array([*map(CARS.get, places.station)]))
        assert spread_of(np.stack(places.believed - places.true)) == pytest.approx(3, rel=0.15)


@pytest.mark.slow
def test_a_data_set_has_them_as_an_operator_s_would(tmp_path):
    keys = {"errors": ERRORS, "duration_s": 4, "training": {"duration_s": 8}}
    scenario = load_scenario(write_scene(tmp_path, CARS, walls=WALLS, **keys), {}).scenario
    quiet = Progress(shown=False)
    collect(scenario, prepare_deployment(scenario, quiet), tmp_path, quiet)
    tracks, links = (pd.read_parquet(tmp_path / f"{name}.parquet") for name in ("tracks", "v2i"))
    assert spread_of(tracks.groupby("vehicle").x_m.std()) == pytest.approx(3, rel=0.1)
    assert set(links.x_m) <= set(tracks.x_m)
    vehicles = links.merge(tracks[["vehicle", "x_m", "y_m"]].drop_duplicates()).groupby("vehicle")
    assert spread_of(vehicles.rss_dbm.std()) == pytest.approx(2, rel=0.15)


def test_an_operator_s_map_has_whole_outlines_shifted_and_some_left_out():
    rings_m = [[[0, 0], [9, 0], [0, 9]], [[1, 1], [2, 1], [1, 2]]]
    true = [Obstacle("building", 0, number + 1, rings_m) for number in range(2000)]
    filed = distort(true, Errors(map_shift_m=2, map_missing_ratio=0.1), seed=1)
    shifts_m = np.array([obstacle.rings_m for obstacle in filed]) - rings_m
    assert len(filed) == 1800 and np.ptp(shifts_m, axis=(1, 2)).max() < 1e-9
    assert spread_of(shifts_m) == pytest.approx(2, rel=0.05)
    fewer = distort(true, Errors(map_shift_m=2, map_missing_ratio=0.3), seed=1)
    assert {o.top_m: o for o in fewer}.items() <= {o.top_m: o for o in filed}.items()
