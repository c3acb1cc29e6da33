"""`cosim validate`, and its checks again on every point of the reference tables."""

import pandas as pd
import pytest
from support import cosim_command, document

from cosim.base.errors import RunError
from cosim.base.progress import Progress
from cosim.bridge.processes import WorkerGroup
from cosim.run.deployment import prepare_deployment
from cosim.scenario.keys import GEMV
from cosim.scenario.loading import load_scenario
from cosim.validation import blocks, link_classes, propagation, references, sidelink, street
from cosim.validation.command import report, start_lab
from cosim.validation.uu import round_trip_ms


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


def test_the_command_passes_and_draws_its_curves(tmp_path):
    done = cosim_command("validate", "--out", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    checks = document(tmp_path, "checks")["checks"]
    assert f"All {len(checks)} checks" in done.stdout and len(checks) > 100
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
    # Request in slot 4, data in slot 9, the reply in slot 11, decoded 13 symbols into it.
    assert round_trip_ms("DDDSU", 5, 0.2) == pytest.approx(5.5 + 0.5 * 13 / 14 - 0.2)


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
    thresholds_db = reference("nr_mcs_table1_sinr").lena_sinr_bler10_db.to_dict()
    assert_all_pass(blocks.check_block_errors(lab, thresholds_db), 29)


@pytest.mark.slow
def test_every_highway_bin_against_each_reference_run(lab, reference):
    rows = reference("nr_mode2_highway_prr").query("in_band_emission == 0 and dist_to_m <= 1000")
    means = {
        int(k): group.groupby("dist_to_m").prr.mean().to_dict()
        for k, group in rows.groupby("veh_per_km")
    }
    findings = sidelink.check_highway(lab, means)
    assert_all_pass(findings, 3 * 20 + 1)
    ours = {check.name: check.ours for check in findings.checks}
    for row in rows.itertuples():
        assert ours[f"{row.veh_per_km} per km, to {row.dist_to_m} m"] == pytest.approx(
            row.prr, abs=0.05
        )


@pytest.mark.slow
def test_link_classes_on_the_real_manhattan(lab, test_data):
    overrides = {"map.osm": test_data / "maps/manhattan.osm.gz"}
    scenario = load_scenario("manhattan-osm", overrides).scenario
    deployment = prepare_deployment(scenario, Progress(shown=False))
    findings = link_classes.check_link_classes(lab, scenario, deployment)
    assert_all_pass(findings, 2)
    assert int(findings.checks[0].name.split()[-2].replace(",", "")) >= 100_000
