"""`cosim validate`, and its checks again on every point of the reference tables."""

import numpy as np
import pandas as pd
import pytest
from support import cosim_command, document

from cosim.base.errors import RunError
from cosim.base.progress import Progress
from cosim.bridge.processes import WorkerGroup
from cosim.plugins.its_g5 import checks as ieee_80211p
from cosim.plugins.lte_v2x import checks as mode_4
from cosim.plugins.lte_v2x.references import MODE_4_CURVES
from cosim.plugins.propagation import checks as propagation
from cosim.plugins.propagation import street_checks as street
from cosim.plugins.propagation.plugin import GEMV
from cosim.plugins.sidelink import highway_checks as nr_highway
from cosim.plugins.uu import block_checks as blocks
from cosim.plugins.uu.checks import round_trip_ms
from cosim.run.deployment import prepare_deployment
from cosim.scenario.loading import load_scenario
from cosim.validation import link_classes, references
from cosim.validation.command import report, start_lab
from cosim.validation.highway_runs import run_highways
from cosim.validation.lab import Lab


@pytest.fixture(scope="module")
def lab():
    with WorkerGroup() as workers:
        yield start_lab(workers)


@pytest.fixture
def reference(test_data):
    return lambda name: pd.read_csv(test_data / "radio" / "ref" / f"{name}.csv")


def assert_all_pass(findings, count):
    assert len(findings.checks) == count
    assert [check for check in findings.checks if not check.passed] == []


@pytest.mark.slow
def test_the_command_passes_and_draws_its_curves(tmp_path):
    done = cosim_command("validate", "--out", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    checks = document(tmp_path, "checks")["checks"]
    assert f"All {len(checks)} checks" in done.stdout and len(checks) > 100
    independent = {check["group"] for check in checks if check["independent"]}
    assert "Random selection" in independent and "GEMV², dB" not in independent
    assert (tmp_path / "curves.png").read_bytes().startswith(b"\x89PNG")


def test_a_check_that_is_out_fails_the_command(lab, tmp_path, capsys):
    wrong = references.GEMV_POINTS[1]._replace(two_ray_db=85.77)
    with pytest.raises(RunError, match=r"1 of 3 checks are out:\n  GEMV², dB: LOS, 100 m"):
        report([propagation.check_gemv(lab, [wrong])], tmp_path)
    assert "OUT" in capsys.readouterr().out


def test_the_corner_check_fails_a_model_that_knows_no_corner(lab):
    failed = [check.name for check in street.check_corners(lab, GEMV).checks if not check.passed]
    assert "200 and 200 m from the corner" in failed
    assert "steepest 25 cm of a turn, seen from 100 m" in failed


def test_the_band_is_that_of_the_published_table(test_data):
    table = pd.read_csv(test_data / "field/published_models/corner_loss_5900mhz.csv")
    legs_m = list(zip(table.tx_to_corner_m, table.rx_to_corner_m, strict=True))
    assert legs_m == street.CORNERS_M
    for fit, column in ((street.mangel_db, "mangel"), (street.p1411_db, "p1411_corner")):
        assert [fit(*legs) for legs in legs_m] == pytest.approx(list(table[column]), abs=0.06)


def test_the_round_trip_arithmetic_by_hand():
    # Request in slot 4, report in 9, the rest in 14, the reply in 16, decoded 13 symbols into it.
    assert round_trip_ms("DDDSU", 10, 0.2) == pytest.approx(8 + 0.5 * 13 / 14 - 0.2)


def test_every_gemv_point(lab, reference):
    rows = reference("gemv2_los_nlosb_points").drop(
        columns=["free_space_2d_db", "two_ray_horizontal_db"]
    )
    points = [references.GemvPoint(*row) for row in rows.to_numpy().tolist()]
    assert_all_pass(propagation.check_gemv(lab, points), 3 * len(rows))


def test_every_knife_edge_point(lab, reference):
    mended_db = {4: 5.718, 5.89: 5.651}  # Where the original's 0 dB is a defect
    points = []
    for ghz, name, *link, places, heights, excess_db in (
        reference("gemv2_knife_edge_points").to_numpy().tolist()
    ):
        edges = list(zip(map(float, places.split()), map(float, heights.split()), strict=True))
        excess_db = mended_db[ghz] if name == "three_cars" else excess_db
        points.append(references.KnifeEdgePoint(name, ghz, *link, edges, excess_db))
    assert_all_pass(propagation.check_knife_edges(lab, points), 32)


def test_every_3gpp_point(lab, reference):
    models = {"v2v_urban": "V2vUrban", "v2v_highway": "V2vHighway", "umi": "UmiStreetCanyon"}
    points = [
        references.ThreeGppPoint(models[model], state == "NLOS", *figures)
        for model, state, *figures, _ in reference("tr37885_tr38901_pathloss_points")
        .to_numpy()
        .tolist()
    ]
    assert_all_pass(propagation.check_three_gpp(lab, points), 40)


def test_every_block_size_and_threshold(lab, reference):
    rows = reference("nr_tbs_points").to_numpy().tolist()
    assert_all_pass(
        blocks.check_block_sizes(lab, [references.BlockSize(*r[:5], r[-1]) for r in rows]), 16
    )
    assert_all_pass(blocks.check_block_errors(lab), 5)
    # Sionna's own table has a point every 1.8 dB, so it only brackets each threshold.
    brackets = reference("nr_mcs_table1_sinr").dropna(subset="sionna_bler10_above_db")
    assert len(brackets) == 26
    for row in brackets.itertuples():
        sinrs_db = [row.sionna_bler10_above_db, row.sionna_bler10_below_db]
        worse, better = lab.call(Lab.block_error_rates, mcs=row.mcs, sinrs_db=sinrs_db)
        assert worse > 0.1 > better, row.mcs


def test_the_quoted_losses_and_curves_are_those_of_the_tables(reference, test_data):
    rows = reference("nr_mode2_highway_prr")
    bands = pd.cut(rows.dist_to_m, [0, *references.HIGHWAY_BAND_ENDS_M])
    sums = rows.groupby(["veh_per_km", "in_band_emission", "seed", bands], observed=True).sum()
    losses = 1 - sums.received / sums.expected
    for per_km, leaks, by_seed in references.HIGHWAY_LOSSES:
        assert np.ravel(by_seed) == pytest.approx(losses[per_km, int(leaks)].values, abs=1e-4)
    rows = pd.read_csv(test_data / "field/ieee80211p_pdr/pdr.csv").query("tx_dbm == 23")
    settings = rows.groupby(["veh_per_km", "mbps", "hz", "bytes"])
    for curve in references.IEEE_80211P_CURVES:
        points = settings.get_group(curve[:4])
        bins = np.convolve(points.pdr, [1 / 6, 4 / 6, 1 / 6], "valid")[::2]
        assert curve.pdr == pytest.approx(bins[: len(curve.pdr)], abs=6e-4)
        assert curve.cbr == pytest.approx(points.mean_cbr.iloc[0], abs=6e-4)


def test_the_quoted_curves_of_mode_4_are_those_of_the_table(reference):
    settings = reference("cv2x_mode4_pdr").groupby(
        ["veh_per_km", "rate_hz", "tx_dbm", "subchannels"]
    )
    assert settings.groups.keys() - {c[:4] for c in MODE_4_CURVES} == {(300, 20, 20, 4)}
    for curves in MODE_4_CURVES:
        rows = settings.get_group(curves[:4])
        weak = rows.loss_below_sensing + rows.loss_propagation
        for ours, points in zip(
            curves[4:], (rows.pdr_simulated, weak, rows.loss_collision), strict=True
        ):
            bins = np.convolve(points, [1 / 6, 4 / 6, 1 / 6], "valid")[::2]
            assert ours == pytest.approx(bins, abs=1.1e-3)


@pytest.mark.parametrize("row", references.HIGHWAY_LOSSES)
def test_a_lossless_radio_fails_every_highway_check(row):
    assert not any(check.passed for check in nr_highway.judge(row, [0] * 4, seeds=2))
    for losses in row.losses_by_seed:
        assert all(check.passed for check in nr_highway.judge(row, losses, seeds=1))


@pytest.mark.slow
def test_broken_radios_fail():
    quiet, leaky = references.HIGHWAY_LOSSES[0], references.HIGHWAY_LOSSES[3]
    curve, attributes = references.IEEE_80211P_CURVES[1], "network.attributes.ns3::"
    variants = [
        nr_highway.set_up(quiet, 1) | {f"{attributes}SidelinkNetDevice::Sensing": False},
        nr_highway.set_up(leaky, 1) | {f"{attributes}SidelinkChannel::InBandEmission": False},
        ieee_80211p.set_up(curve) | {f"{attributes}ItsG5NetDevice::DataRate": 27, "duration_s": 1},
        mode_4.set_up(MODE_4_CURVES[0]) | {"network.resource_selection": "random", "duration_s": 2},
    ]
    with run_highways(variants) as (blind, tight, hasty, random):
        passed = [check.passed for check in mode_4.judge(MODE_4_CURVES[0], random).checks]
        assert passed[:3] == [False, True, False]
        for row, run in ((quiet, blind), (leaky, tight)):
            checks = nr_highway.judge(row, nr_highway.losses_by_band([run]), seeds=1)
            assert not any(check.passed for check in checks[2:])
        assert not ieee_80211p.judge(curve, hasty).checks[0].passed


@pytest.mark.slow
def test_link_classes_on_the_real_manhattan(lab, test_data):
    overrides = {"map.osm": test_data / "maps/manhattan.osm.gz"}
    scenario = load_scenario("manhattan-osm", overrides).scenario
    deployment = prepare_deployment(scenario, Progress(shown=False))
    findings = link_classes.check_link_classes(lab, scenario, deployment)
    assert_all_pass(findings, 2)
    assert int(findings.checks[0].name.split()[-2].replace(",", "")) >= 100_000
