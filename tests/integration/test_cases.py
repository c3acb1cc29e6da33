"""The inputs in tests/cases, each modelled on a public bug report or a real file."""

import json
import shutil
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import shapely
import sumolib
from support import ROOT, cosim_command, cosim_here, document, table

import cosim
from cosim.base.hashing import hash_folder
from cosim.base.progress import Progress
from cosim.maps.city import prepare_city
from cosim.maps.obstacles import read_obstacles
from cosim.scenario.loading import load_scenario

CASES = ROOT / "tests/cases"


def city_of(case, osm=None):
    overrides = {"map.osm": CASES / case / osm} if osm else {}
    keys = load_scenario(CASES / case / "scenario.json", overrides).scenario.map
    return prepare_city(keys, Progress(shown=False))


def obstacles_of(case, osm=None):
    return read_obstacles(city_of(case, osm).obstacles_file)


def lane_km(city):
    return shapely.MultiLineString(city.lanes_m).length / 1000


@pytest.fixture
def run_case(tmp_path):
    def run(case, **overrides):
        before = hash_folder(CASES / case)
        keys = {"trace.report": False, "trace.links": True} | overrides
        folder = cosim.run(CASES / case / "scenario.json", out=tmp_path / "out", overrides=keys)
        assert hash_folder(CASES / case) == before
        return folder

    return run


def cautions_of(run):
    return " ".join(document(run, "manifest")["cautions"])


def test_building_parts():
    assert {obstacle.top_m for obstacle in obstacles_of("building-parts")} >= {90, 50, 30}


def run_driving(name, tmp_path):
    folder = tmp_path / "out"
    cosim.run(CASES / "driving" / f"{name}.json", out=folder, overrides={"trace.report": False})
    assert set(table(folder, "commands").outcome) == {"done"}
    return folder


@pytest.mark.slow
def test_driving_stop_repeated(tmp_path):
    speeds_mps = (
        table(run_driving("stop-repeated", tmp_path), "vehicles").set_index("time_s").speed_mps
    )
    assert speeds_mps[14] == 0 and speeds_mps.loc[20:].min() > 10


@pytest.mark.slow
def test_driving_stop_without_safe_speed(tmp_path):
    speeds_mps = table(run_driving("stop-without-safe-speed", tmp_path), "vehicles").speed_mps
    assert (speeds_mps < 0.1).sum() == 5 and speeds_mps.iloc[-1] == pytest.approx(8)


@pytest.mark.slow
def test_driving_reroute_undone(tmp_path):
    y_m = table(run_driving("reroute-undone", tmp_path), "vehicles").y_m
    assert np.ptp(y_m) > 50  # `short` is straight


@pytest.mark.slow
def test_driving_phase_duration(tmp_path):
    rows = table(run_driving("phase-duration", tmp_path), "light").query("time_s > 21.2")
    assert rows.time_s[rows.phase != 2].min() == pytest.approx(21.1 + 8.25, abs=0.35)


def test_epsg_projection():
    (house,) = obstacles_of("epsg-projection")
    assert np.hypot(*(np.subtract(house.rings_m[0], [278, 27])).T).min() < 1


def test_commented_include():
    (house,) = obstacles_of("commented-include")
    assert house.polygon().bounds == (280, 20, 320, 40)


@pytest.mark.parametrize("name", ["thesis, final", "50% equipped", "run 12:30"])
def test_folder_names(tmp_path, monkeypatch, name):
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path / name / "cache"))
    keys = {"map.sumo_config": CASES / "folder-names" / name / "a.sumocfg"}
    run = cosim.run(CASES / "folder-names/scenario.json", out=tmp_path / name / "o", overrides=keys)
    assert document(run, "summary")["vehicles"]["total"] > 5


def test_geoid_projection():
    (house,) = obstacles_of("geoid-projection")
    assert house.polygon().bounds[:2] == pytest.approx((220, 22), abs=0.6)


def test_josm_action_delete():
    city = city_of("josm-action-delete")
    assert (city.contents["buildings"], city.contents["objects skipped as deleted"]) == (1, 2)
    assert 4.2 < lane_km(city) < 4.45  # Of 5.12, less a street of 445 m both ways, and junctions
    contents = city_of("josm-action-delete", "tree.osm").contents
    assert not contents["foliage outlines"] and not any("open" in what for what in contents)


def test_josm_negative_ids():
    plain_km = lane_km(city_of("left-hand-traffic"))
    assert lane_km(city_of("josm-negative-ids")) > plain_km + 0.03
    assert lane_km(city_of("josm-negative-ids", "new-road.osm")) > plain_km + 0.1
    assert city_of("josm-negative-ids", "new-house.osm").contents["buildings"] == 3
    assert lane_km(city_of("josm-negative-ids", "all-new.osm")) == pytest.approx(5.12, abs=0.1)


@pytest.mark.parametrize("left_hand", [False, True])
def test_left_hand_traffic(run_case, left_hand):
    run = run_case("left-hand-traffic", **{"traffic.left_hand": left_hand})
    lanes_m = [np.array(lane) for lane in document(run, "map")["lanes_m"]]
    middle = {bool(l[-1, 0] > l[0, 0]): l[0, 1] for l in lanes_m if (abs(l[:, 1] - 222) < 5).all()}  # noqa: E741
    assert (middle[True] > middle[False]) == left_hand  # The eastbound lane is the northern one


def test_meso_positions(run_case):
    run = run_case("meso-positions")
    assert "mesosim is switched off" in cautions_of(run)
    assert not table(run, "vehicles").duplicated(["time_s", "x_m"]).any()


def test_missing_output_folder(run_case):
    ET.parse(trips := run_case("missing-output-folder") / "sumo/output/trips.xml")
    assert "<tripinfos" in trips.read_text()


def test_option_as_text(run_case):
    assert document(run_case("option-as-text"), "summary")["vehicles"]["total"] > 5


def test_osm_motorway(run_case):
    assert set(table(run_case("osm-motorway"), "vehicles").heading_deg.round(-1)) == {90, 270}


@pytest.mark.parametrize("osm", ["town.osm", "out-geom.osm", "unsorted.osm"])
def test_overpass_order(osm):
    city = city_of("overpass-order", osm)
    assert city.contents["buildings"] == 2
    assert len(sumolib.net.readNet(str(city.net)).getEdges()) >= 16
    assert lane_km(city) == pytest.approx(5.12, abs=0.1)


def test_past_config_end(run_case, tmp_path, capsys):
    assert "past the configuration's end at 20 s" in cautions_of(run_case("past-config-end"))
    cosim_here(capsys, "init", tmp_path / "new.json", "--sumo", CASES / "past-config-end")
    new = json.loads((tmp_path / "new.json").read_text())
    assert 10 <= new["warmup_s"] + new["duration_s"] <= 20


def test_poly_height_attribute(run_case):
    assert [obstacle.top_m for obstacle in obstacles_of("poly-height-attribute")] == [3]
    links = table(run_case("poly-height-attribute"), "links").query("link == 'v2i'")
    assert set(links.link_class) == {"LOS"}
    assert links.mean_dbm.mean() == pytest.approx(-60.8, abs=0.1)


def test_poly_other_offset(tmp_path):
    done = cosim_command("check", CASES / "poly-other-offset/scenario.json", cwd=tmp_path)
    assert "-426700.00,-5427900.00" in done.stderr and "-426800.00,-5427930.00" in done.stderr


def test_same_output_name(run_case):
    run = run_case("same-output-name")
    for folder in ("north", "south"):
        intervals = ET.parse(run / "sumo" / folder / "counts.xml").findall("interval")
        assert [interval.get("id") for interval in intervals] == [folder[0]] * 4


def test_train_on_curve(run_case):
    run = run_case("train-on-curve")
    train = table(run, "vehicles")
    assert list(np.hypot(train.x_m, train.y_m)) == pytest.approx([300] * 5, abs=2.5)
    assert "over 20 m long" in cautions_of(run)


def test_underground_train(run_case):
    run = run_case("underground-train")
    assert set(table(run, "vehicles").vehicle) == {"east", "west"}
    assert set(table(run, "links").query("link == 'v2v'").link_class) == {"LOS"}
    assert "subway are left out" in cautions_of(run) and "from -20 to 0 m" in cautions_of(run)


@pytest.mark.slow
def test_a_model_of_an_earlier_release_serves_a_map_that_is_now_read_otherwise(tmp_path, capsys):
    scenario = shutil.copytree(CASES / "building-parts", tmp_path / "in") / "scenario.json"
    keys = {"training.steps": 4, "training.duration_s": 4, "training.own_traffic": True}
    keys |= {"controller.method": "rope", "duration_s": 1, "trace.report": False}
    scenario.write_text(json.dumps({"map.osm": "town.osm", "warmup_s": 60, **keys}))
    cosim_here(capsys, "train", scenario, "--out", tmp_path / "model")
    card, given = document(tmp_path / "model", "model"), {"controller.model": tmp_path / "model"}
    card["world"]["map"]["obstacles"] = "without the parts"
    (tmp_path / "model/model.json").write_text(json.dumps(card))
    with pytest.raises(cosim.InputError, match="differs in map"):
        cosim.run(scenario, out=tmp_path / "run", overrides=given)
    del card["map_reading"]
    (tmp_path / "model/model.json").write_text(json.dumps(card))
    assert "earlier release" in cautions_of(
        cosim.run(scenario, out=tmp_path / "run", overrides=given)
    )
