"""The street model, sector antennas, GeoJSON buildings and radio maps, in real runs."""

import json
import math

import numpy as np
import pytest
import shapely
from support import cosim_command, cosim_here, document, table, write_scene

import cosim
from cosim.base.progress import Progress
from cosim.maps.radio_map import read_radio_map
from cosim.plugins.propagation.plugin import GEMV, STREET
from cosim.run.deployment import prepare_deployment
from cosim.scenario.loading import load_scenario

CARS = {"east": (100, 0), "north": (0, 100), "round": (200, 100), "far": (-900, 0)}
BLOCKS = [shapely.box(10, 10, 190, 300), shapely.box(210, 10, 300, 300)]
STEADY = {"loss_model": STREET, "attributes": {"Shadowing": False, "FastFading": False}}
FRIIS = {"loss_model": "ns3::FriisPropagationLossModel"}
SECTOR = [{"x_m": 0, "y_m": 0, "height_m": 1.6, "azimuth_deg": 90}]


def free_space_db(distance_m):
    return 20 * math.log10(4 * math.pi * distance_m * 4e9 / 299_792_458)


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    keys = {"controller": {"method": "direct"}, "trace": {"links": True, "report": False}}
    return write_scene(tmp_path_factory.mktemp("scene"), CARS, walls=BLOCKS, channel=STEADY, **keys)


def from_site(scene, out, **overrides):
    run = cosim.run(scene, out=out, overrides={"network.fidelity": "link"} | overrides)
    return table(run, "links").query("time_s == 6 and tx == 'bs0'").set_index("rx")


def test_a_run_has_no_cliff_and_lists_the_mean(scene, tmp_path):
    links = from_site(scene, tmp_path, channel={"loss_model": STREET})
    assert links.mean_dbm["far"] == pytest.approx(24 - free_space_db(900), abs=0.01)
    # P.1411's corner, 200 and 100 m from it: 116.2 dB one way and 124.0 dB the other.
    assert links.mean_dbm["round"] == pytest.approx(24 - 120.1, abs=2)
    assert 0.5 < (links.rss_dbm - links.mean_dbm).abs().mean() < 12
    assert not [text for text in document(tmp_path, "manifest")["cautions"] if "range" in text]


def test_packets_fade_about_the_link_and_the_cell_is_measured_without_that(scene, tmp_path):
    keys = {"channel.attributes": {"Shadowing": False}, "service.downlink_hz": 300}
    run = cosim.run(scene, out=tmp_path, overrides=keys)
    sent = table(run, "packets").query("rx == 'north' and kind == 'service' and attempt == 1")
    share_db = 10 * np.log10(sent.prbs / 51)
    power = 10 ** ((sent.rss_dbm - share_db - 24 + free_space_db(100)) / 10)
    assert power.mean() == pytest.approx(1, abs=0.06)
    assert power.var() == pytest.approx(1 / 4, abs=0.05)  # Of Nakagami's m = 4
    assert sent.mcs.nunique() == 1


def test_the_weakest_link_that_is_kept_follows_the_power(scene, tmp_path):
    behind = {"base_stations": [{"x_m": 580, "y_m": 150}], "network.base_station_power_dbm": 60}
    links = from_site(scene, tmp_path, **behind)
    assert len(links) == len(CARS) and 60 - links.mean_dbm.min() > 144


@pytest.mark.parametrize("channel", [STEADY, {"attributes": {"SmallScale": False}}, FRIIS])
@pytest.mark.slow
def test_a_sector_has_the_pattern_of_tr_38901_under_any_model(scene, tmp_path, channel):
    plain, sector = (
        from_site(scene, tmp_path / name, channel=channel, base_stations=[station]).rss_dbm
        for name, station in (("a", SECTOR[0] | {"azimuth_deg": None}), ("b", SECTOR[0]))
    )
    assert (sector - plain)["east"] == pytest.approx(8, abs=0.01)
    assert (sector - plain)["north"] == pytest.approx(8 - 12 * (90 / 65) ** 2, abs=0.01)


def test_a_high_gain_narrows_the_beam_and_a_tilt_aims_it(scene, tmp_path):
    site = {"x_m": 0, "y_m": 0, "height_m": 19.233, "azimuth_deg": 90, "gain_dbi": 17}
    stations = [site | {"tilt_deg": 10}, site]  # The car is 10 degrees down
    run = cosim.run(scene, out=tmp_path, overrides={"base_stations": stations})
    links = table(run, "links").query("time_s == 6 and rx == 'east'").set_index("tx").mean_dbm
    assert links["bs0"] == pytest.approx(24 + 17 - free_space_db(101.54), abs=0.02)
    assert links["bs0"] - links["bs1"] == pytest.approx(12 * (10 / 9.516) ** 2, abs=0.05)


def test_a_model_knows_its_antennas_and_an_old_one_still_fits(scene):
    def fingerprint(**overrides):
        scenario = load_scenario(str(scene), overrides).scenario
        return prepare_deployment(scenario, Progress(shown=False)).fingerprint

    of_first_release = {"frequency_hz", "loss_model", "attributes", "extra_loss", "revision"}
    assert set(fingerprint(channel={"sidelink_frequency_hz": 4e9})["channel"]) == of_first_release
    turned = [SECTOR[0] | {"azimuth_deg": 91}]
    assert fingerprint(base_stations=SECTOR) != fingerprint(base_stations=turned)


def test_training_data_have_the_spread_of_shadowing_and_not_one_draw(scene, tmp_path, capsys):
    keys = "channel.attributes={}", "duration_s=40", "training.duration_s=80"
    cosim_here(capsys, "collect", scene, "--out", tmp_path, *(f"--set={key}" for key in keys))
    parked_dbm = table(tmp_path, "v2i").query("x_m == 100").rss_dbm
    assert parked_dbm.mean() == pytest.approx(24 - free_space_db(100), abs=1)
    assert parked_dbm.std() == pytest.approx(4, abs=0.7)


def test_buildings_from_geojson_take_the_place_of_the_maps(scene, tmp_path):
    wall = {"geometry": shapely.box(-500, -50, -470, 50).__geo_interface__}
    (file := tmp_path / "b.geojson").write_text(json.dumps(wall | {"properties": {"height": 90}}))
    links = from_site(scene, tmp_path / "run", **{"map.buildings": str(file)})
    assert links.mean_dbm["round"] == pytest.approx(24 - free_space_db(223.6), abs=0.01)
    assert links.link_class["far"] == "NLOSb" and links.mean_dbm["far"] < 14 - free_space_db(900)
    assert [each["top_m"] for each in document(tmp_path / "run", "map")["obstacles"]] == [90]


@pytest.mark.slow
def test_coverage_gives_the_runs_own_means_and_serves_a_run(scene, tmp_path, capsys):
    printed = cosim_here(capsys, "coverage", scene, "--out", tmp_path / "map", "--cell-m", 2)
    assert "above -80 dBm" in printed
    assert (tmp_path / "map/coverage.png").read_bytes().startswith(b"\x89PNG")
    own = from_site(scene, tmp_path / "own").mean_dbm
    served = from_site(scene, tmp_path / "served", channel={"radio_map": str(tmp_path / "map")})
    assert dict(served.mean_dbm) == pytest.approx(dict(own), abs=0.1)
    assert "radio_map" not in str(document(tmp_path / "served", "manifest")["cautions"])


def write_slope(file, **changes):
    """As another tool would write it: 70 dB at the origin, rising to the east and the north."""
    x_m, y_m = np.meshgrid(np.arange(-45, 250, 10), np.arange(-45, 150, 10))
    loss_db = np.where((x_m > 180) & (y_m > 80), np.nan, 70 + 0.1 * x_m + 0.2 * y_m)
    content = {"format_version": 1, "loss_db": [loss_db], "origin_m": [-50, -50], "cell_m": 10}
    np.savez(file, **content | {"base_stations_m": [[0, 0, 5]], "frequency_hz": 4e9} | changes)
    return str(file)


@pytest.mark.parametrize("channel", [STEADY, FRIIS, {"loss_model": GEMV}])
@pytest.mark.slow
def test_any_radio_map_gives_the_links_to_base_stations_alone(scene, tmp_path, channel):
    extra = {"type_id": "ns3::MatrixPropagationLossModel", "attributes": {"DefaultLoss": 3}}
    keys = channel | {"radio_map": write_slope(tmp_path / "m.npz"), "extra_loss": [extra]}
    run = cosim.run(scene, out=tmp_path / "run", overrides={"channel": keys})
    links = table(run, "links").query("time_s == 6").set_index(["tx", "rx"]).rss_dbm
    assert links["bs0", "east"] == pytest.approx(24 - 83, abs=0.01)
    assert links["bs0", "north"] == pytest.approx(24 - 93, abs=0.01)
    assert ("bs0", "round") not in links
    assert set(table(run, "packets").query("tx == 'east'").outcome) >= {"delivered"}
    cautions = str(document(run, "manifest")["cautions"])
    assert "does not cover" in cautions and "for which buildings and antennas" in cautions
    if channel is FRIIS:
        assert links["bs0", "far"] == pytest.approx(21 - free_space_db(900), abs=0.01)
        v2v_db = free_space_db(141.42) + 20 * np.log10(5.9 / 4)
        assert links["east", "north"] == pytest.approx(20 - v2v_db, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"base_stations_m": [[0, 9, 5]]}, "an antenna 9.0 m from base_stations.0"),
        ({"frequency_hz": 5.9e9}, "5.9e\\+09 Hz"),
        ({"antennas": [[90, 0, 65, 8]]}, "another antenna than that of base_stations.0"),
        ({"obstacles": np.empty((0, 4))}, "other buildings .* lacks one 15 m high"),
        ({"obstacles": [1, 2]}, "wrong obstacles"),
        ({"format_version": 2}, "Upgrade"),
        ({"loss_db": -np.full((1, 2, 2), 80)}, "gains or strengths"),
        ({"loss_db": np.ones((2, 2))}, "three axes"),
        ({"cell_m": 0}, "cell_m"),
        ({"origin_m": np.array([{}, {}])}, "no .npz file of numbers"),
    ],
)
def test_a_radio_map_that_does_not_fit_is_refused(scene, tmp_path, changes, problem):
    keys = {"channel": {"radio_map": write_slope(tmp_path / "m.npz", **changes)}}
    with pytest.raises(cosim.InputError, match=f"channel.radio_map: .*m.npz .*{problem}"):
        cosim.run(scene, out=tmp_path / "run", overrides=keys)


@pytest.mark.slow
def test_the_ray_tracer_finds_two_rays_a_shadow_and_the_sector(scene, tmp_path):
    site = {"x_m": 0, "y_m": 0, "height_m": 20}
    stations = json.dumps([site, site | {"azimuth_deg": 270}])
    options = "--ray-trace", "--rays", 2_000_000, "--set", f"base_stations={stations}"
    done = cosim_command("coverage", scene, *options, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    traced = read_radio_map(tmp_path)

    def near(x_m, y_m):
        column, row = (([x_m, y_m] - traced.origin_m) // traced.cell_m).astype(int)
        return traced.loss_db[:, row - 1 : row + 2, column - 1 : column + 2].mean(axis=(1, 2))

    # Near Brewster's angle the ground reflects next to nothing.
    assert near(-50, -10)[0] == pytest.approx(free_space_db(54.2), abs=1)
    assert np.subtract(*near(-150, 0)) == pytest.approx(8, abs=0.5)
    assert np.subtract(*near(100, -15)) == pytest.approx(-22, abs=0.5)
    assert np.isnan(near(100, 100)).all()
