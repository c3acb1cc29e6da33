"""`cosim calibrate`, on a made-up drive test with a known answer and on a real one."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
from support import cosim_command, document, table

from cosim import InputError
from cosim.bridge.processes import WorkerGroup
from cosim.calibration.drive_test import Files, read_drive_test
from cosim.calibration.models import MODELS, compute_losses, list_priors
from cosim.calibration.shadowing import estimate_shadowing
from cosim.maps.frame import Frame
from cosim.maps.obstacles import Obstacle, write_obstacles
from cosim.network.path_loss_probe import PathLossProbe, Site
from cosim.scenario.keys import Scenario
from cosim.scenario.loading import load_scenario

FRAME = Frame.with_origin(11, 49)
SITES_M = {"A": (0, 0), "B": (600, 0)}
HUTS = [shapely.box(x, y, x + 12, y + 12) for x in (-300, 900) for y in (-400, 400)]


def write_drive_test(folder, exponents, buildings=HUTS, stated_m=SITES_M):
    """Log-distance over open ground from isotropic antennas, read by two devices 6 dB apart."""
    draw, rows = np.random.default_rng(1), []
    for power_dbm, (cell, site_m) in zip((-20, -35), SITES_M.items(), strict=True):
        angle_rad, distance_m = draw.uniform([0, 60], [2 * np.pi, 290], (400, 2)).T
        places_m = site_m + (distance_m * [np.cos(angle_rad), np.sin(angle_rad)]).T
        lon, lat = FRAME.to_degrees(places_m).T
        rsrp_dbm = power_dbm - 10 * exponents[cell] * np.log10(distance_m)
        for device, bias_db, count in (("old", -3, 400), ("new", 3, 100)):
            columns = {"lat": lat, "lon": lon, "rsrp_dbm": rsrp_dbm + bias_db}
            rows.append(pd.DataFrame(columns).assign(cell=cell, device=device)[:count])
    (indoors, away) = FRAME.to_degrees(np.array([[906, 406], [3000, 0]]))
    traps = [("A", *indoors, -50), ("A", *away, -50), ("A", 0, 0, -50), ("Z", 11, 49, -50)]
    traps += [("A", 11.001, 49, 2147483647)]
    rows.append(pd.DataFrame(traps, columns=["cell", "lon", "lat", "rsrp_dbm"]))
    pd.concat([*rows, rows[0]]).to_csv(folder / "m.csv", sep=";", decimal=",", index=False)
    lon, lat = FRAME.to_degrees(np.array(list(stated_m.values()), float)).T
    cells = {"cell": list(SITES_M), "lat": lat, "lon": lon, "height_m": 2, "freq_mhz": 3500}
    pd.DataFrame(cells).to_csv(folder / "c.csv", index=False)
    huts = [shapely.transform(hut, FRAME.to_degrees).__geo_interface__ for hut in buildings]
    (folder / "b.geojson").write_text(json.dumps(huts))
    return "--measurements", "m.csv", "--cells", "c.csv", "--buildings", "b.geojson"


@pytest.mark.slow
def test_each_site_is_predicted_with_the_shape_of_the_other(tmp_path):
    options = write_drive_test(tmp_path, {"A": 2.5, "B": 4})
    done = cosim_command("calibrate", *options, "--out", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    said = " ".join(document(tmp_path / "out", "calibration")["cautions"])
    for caution in ("new +3.0 dB, old -3.0 dB", "400 of 1,405 rows repeat", "1 of 1,405 rows are"):
        assert caution in said
    assert all(word in said for word in ("no position", "no strength", "beyond", "inside a"))

    rows = table(tmp_path / "out", "residuals").query("model == 'log-distance'")
    assert rows.measured_dbm.max() < -60
    slopes = {
        cell: -np.polyfit(10 * np.log10(of_cell.distance_m), of_cell.predicted_dbm, 1)[0]
        for cell, of_cell in rows.groupby("cell")
    }
    # The prior, of 3, still has a say against so small a test.
    assert 3.3 < slopes["A"] < 4 and 2.5 < slopes["B"] < 2.85
    assert rows.groupby("cell").residual_db.mean().abs().max() < 1e-6


@pytest.mark.slow
def test_a_map_that_misleads_gets_no_share_and_a_misplaced_site_is_found(tmp_path):
    phantoms = [shapely.box(x + 35, -45, x + 55, 45) for x in (0, 600)]
    stated_m = SITES_M | {"B": (600, 20)}
    options = write_drive_test(tmp_path, {"A": 3.5, "B": 3.5}, HUTS + phantoms, stated_m)
    done = cosim_command("calibrate", *options, "--out", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "are given log-distance" in " ".join(done.stderr.split())
    models = document(tmp_path / "out", "calibration")["models"]
    assert models["street"]["rms_db"] == models["log-distance"]["rms_db"]
    shifts_m = models["street"]["site_shifts_m"].values()
    assert sorted(north_m for _, north_m, _ in shifts_m) == pytest.approx([-15, 0], abs=6)

    # The channel that it hands back, in ns-3, against the line that made the measurements.
    scenario = load_scenario(tmp_path / "out/channel.json", {}).scenario
    behind = shapely.get_coordinates(phantoms[0])[:-1].tolist()
    write_obstacles(tmp_path / "o.json", [Obstacle("building", 0, 15, [behind])])
    with WorkerGroup() as workers:
        network = workers.start("network", PathLossProbe)
        network.call(PathLossProbe.open, scenario, tmp_path / "o.json", None)
        places_m = np.array([[200, 0, 1.5], [-200, 0, 1.5], [-20, 0, 1.5]])
        losses = network.call(
            PathLossProbe.measure, scenario.channel, Site([0, 0, 2], None), places_m
        )
    exponent = scenario.channel.attributes["MastExponent"]
    assert exponent == pytest.approx(3.5, abs=0.2)  # The prior, of 3, has a say
    hidden_db, clear_db, near_db = losses.loss_db
    assert (hidden_db - clear_db, clear_db - near_db) == pytest.approx((0, 10 * exponent), abs=0.05)


def test_files_of_different_places_are_refused(tmp_path):
    options = write_drive_test(tmp_path, {"A": 3, "B": 3})
    text = (tmp_path / "m.csv").read_text()
    (tmp_path / "m.csv").write_text(text.replace("lat;lon", "lon;lat"))
    done = cosim_command("calibrate", *options, "--out", "out", cwd=tmp_path)
    assert (
        done.returncode == 2
        and "lat and lon swapped" in done.stderr
        and "Traceback" not in done.stderr
    )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("edit", "line", "hint"),
    [
        (lambda cells: cells.assign(lon=cells.lon * [1, -1]), 3, "other sign of lon"),
        (lambda cells: cells.assign(lat=cells.lat * [-1, 1]), 2, "other sign of lat"),
        (lambda cells: cells.assign(lat=cells.lon, lon=cells.lat), 2, "swapped"),
        (lambda cells: cells.assign(lat=cells.lat + np.array([0, 0.1])), 3, "10.9 km"),
    ],
)
def test_a_site_that_is_not_where_it_was_measured_is_refused(tmp_path, edit, line, hint):
    write_drive_test(tmp_path, {"A": 3, "B": 3})
    edit(pd.read_csv(tmp_path / "c.csv")).to_csv(tmp_path / "c.csv", index=False)
    files = Files(tmp_path / "m.csv", tmp_path / "c.csv", tmp_path / "b.geojson", None)
    with pytest.raises(InputError, match=f"c.csv, line {line}: .*{hint}"):
        read_drive_test(files, 1.5, print)


def test_strength_that_rises_with_distance_and_woods_of_another_place_are_found(tmp_path):
    write_drive_test(tmp_path, {"A": 3, "B": 3})
    rows = pd.read_csv(tmp_path / "m.csv", sep=";", decimal=",")
    rows.assign(rsrp_dbm=-200 - rows.rsrp_dbm).to_csv(tmp_path / "m.csv", index=False)
    (tmp_path / "w.geojson").write_text(
        json.dumps(shapely.box(12, 49, 12.01, 49.01).__geo_interface__)
    )
    files, said = Files(*(tmp_path / n for n in ("m.csv", "c.csv", "b.geojson", "w.geojson"))), []
    with pytest.raises(InputError, match=r"--foliage: .*w.geojson has nothing within 5 km"):
        read_drive_test(files, 1.5, said.append)
    assert "line 2: cell A is read stronger the farther" in str(said)


def test_shadowing_is_told_from_noise():
    draw, kept = np.random.default_rng(2), np.exp(-5 / 40)
    shadowing = draw.normal(size=(3000, 20))
    for step in range(1, len(shadowing)):
        shadowing[step] = kept * shadowing[step - 1] + np.sqrt(1 - kept**2) * shadowing[step]
    step, cell = np.indices(shadowing.shape).reshape(2, -1)
    bins = pd.DataFrame({"cell": cell, "x_m": 5.0 * step, "y_m": 0.0})
    found = estimate_shadowing(bins, 6 * shadowing.ravel() + 3 * draw.normal(size=len(bins)))
    assert found == pytest.approx((36 / 45, 40), rel=0.08)


@pytest.mark.slow
def test_on_the_duke_campus_the_street_model_is_a_decibel_ahead(test_data, tmp_path):
    duke = test_data / "field/duke_cbrs"
    files = {"measurements": "csv", "cells": "csv", "buildings": "geojson"}
    options = [f"--{name}={duke / name}.{suffix}" for name, suffix in files.items()]
    done = cosim_command("calibrate", *options, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    rows = table(tmp_path, "residuals")
    assert set(rows.groupby(["cell", "lat", "lon", "measured_dbm"]).size()) == {3}
    rms_db = ((rows.measured_dbm - rows.predicted_dbm) ** 2).groupby(rows.model).mean() ** 0.5
    assert rms_db["street"] < min(8.31, rms_db["gemv"] - 1, rms_db["log-distance"] - 1)
    assert (tmp_path / "residuals.png").read_bytes().startswith(b"\x89PNG")
    fitted = load_scenario(str(tmp_path / "channel.json"), {}).scenario.channel
    assert 20 < fitted.attributes["MastDecorrelationDistance"] < 50


@pytest.mark.slow
@pytest.mark.parametrize("roofs_m", [None, 15])
def test_unfitted_with_sites_moved_and_heights_removed_it_keeps_up_with_log_distance(
    test_data, tmp_path, roofs_m
):
    duke = test_data / "field/duke_cbrs"
    files = Files(duke / "measurements.csv", duke / "cells.csv", duke / "buildings.geojson", None)
    test = read_drive_test(files, 1.5, lambda caution: None)
    write_obstacles(
        tmp_path / "o.json", [o._replace(top_m=roofs_m or o.top_m) for o in test.obstacles]
    )
    usual = {name: prior.mean for name, prior in list_priors(MODELS["log-distance"], test).items()}
    draw, errors_db = np.random.default_rng(1), []
    with WorkerGroup() as workers:
        network = workers.start("network", PathLossProbe)
        network.call(PathLossProbe.open, Scenario(), tmp_path / "o.json", None)
        for _ in range(8):
            shifts_m = {site: draw.normal(0, [20, 20, 5]) for site in test.cells.site.unique()}
            for name, changes in (
                ("street", {}),
                ("street", {"RoofDoubt": 0}),
                ("log-distance", {}),
            ):
                losses = compute_losses(
                    network, test, MODELS[name], usual | changes, shifts_m, test.bins
                )
                gaps_db = test.bins.measured_dbm + losses.loss_db
                errors_db.append(
                    (gaps_db - gaps_db.groupby(test.bins.cell).transform("mean")).std()
                )
    doubting_db, trusting_db, plain_db = np.reshape(errors_db, (-1, 3)).mean(axis=0)
    print(f"RMS errors: {doubting_db:.2f}, {trusting_db:.2f} and {plain_db:.2f} dB")
    assert doubting_db < min(plain_db + 0.2, trusting_db - 0.7)
