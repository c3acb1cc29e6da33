"""Real SUMO, ns-3, ZeroMQ and trained CAPNets, in scenes small enough to know the right answer.

The trucks appear at 6.5 s: after the reports from which the switchover at 7 s is planned, and
before its checks. The model is trained while they are not there.
"""

import shutil

import pytest
from support import AS_PUBLISHED, cosim_command, document, table, walls_around, write_scene

import cosim

FIDELITIES = ["packet", pytest.param("link", marks=pytest.mark.slow)]


def trained_scene(folder, cars, corridors, trucks):
    walls = walls_around(cars | {"bs0": (0, 0)}, corridors)
    trucks = [(*truck, 6.5) for truck in trucks]
    scenario = write_scene(folder, cars, walls=walls, trucks=trucks)
    done = cosim_command("train", scenario, "--set", "duration_s=1", "--out", folder / "model")
    assert done.returncode == 0, done.stderr
    return scenario


def run_scene(scenario, out, fidelity="packet", **overrides):
    overrides |= {"controller.model": scenario.parent / "model", "network.fidelity": fidelity}
    # At link level nothing runs on board.
    keys = {k: v for k, v in AS_PUBLISHED.items() if fidelity == "packet" or "on_board" not in k}
    return cosim.run(scenario, out=out, overrides=keys | overrides)


def story(run, vehicle, time_s):
    query = f"vehicle == {vehicle!r} and time_s == {time_s}"
    (path,) = table(run, "paths").query(query).itertuples()
    candidates = table(run, "candidates").query(query)
    return path, [("".join(c.path[:-1]), c.verdict) for c in candidates.itertuples()]


@pytest.fixture(scope="module")
def two_ways(tmp_path_factory):
    cars = {"S": (200, 0), "A": (100, 50), "B": (100, -140)}
    corridors = [("S", "A"), ("A", "bs0"), ("S", "B"), ("B", "bs0")]
    return trained_scene(tmp_path_factory.mktemp("two-ways"), cars, corridors, [("A", "S")])


@pytest.mark.parametrize("ahead", [True, pytest.param(False, marks=pytest.mark.slow)])
@pytest.mark.parametrize("fidelity", FIDELITIES)
@pytest.mark.slow
def test_an_unforeseen_truck_fails_the_best_path_and_another_is_activated(
    two_ways, tmp_path, fidelity, ahead
):
    run = run_scene(two_ways, tmp_path, fidelity, **{"controller.options.orders_ahead": ahead})

    before, _ = story(run, "S", 6)
    assert (list(before.path), before.chosen_by) == (["S", "A", "bs0"], "path1")
    after, candidates = story(run, "S", 7)
    assert candidates == [("SA", "failed"), ("SB", "qualified")]
    assert (list(after.path), after.chosen_by, after.qualified) == (
        ["S", "B", "bs0"],
        "path2",
        True,
    )

    if fidelity == "packet":
        packets = table(run, "packets").query("tx == 'S' and outcome == 'delivered'")
        lcms = packets.query("kind == 'lcm' and 6.7 <= time_s < 7")
        assert dict(zip(lcms.rx, lcms.rss_dbm > -80, strict=True)) == {"A": False, "B": True}
        service = packets.query("kind == 'service'")
        assert set(service.query("6.02 < time_s < 7").rx) == {"A"}
        assert set(service.query("7.02 < time_s < 8").rx) == {"B"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ahead", "backhaul_ms", "outcome"),
    [
        (False, 13, (["S", "bs0"], "fallback", False)),
        (True, 130, (["S", "A", "bs0"], "superseded", True)),  # The correction is late too
    ],
)
def test_a_report_that_comes_after_the_timer_counts_as_none(
    two_ways, tmp_path, ahead, backhaul_ms, outcome
):
    keys = {"network.backhaul_ms": backhaul_ms, "controller.options.orders_ahead": ahead}
    run = run_scene(two_ways, tmp_path, **keys)
    path, candidates = story(run, "S", 6)
    assert (table(run, "journeys").query("kind == 'link_report'").fate == "delivered").any()
    assert candidates == [("SA", "failed"), ("SB", "failed")]
    assert path.planned_by == "fallback"
    assert (list(path.path), path.chosen_by, path.qualified) == outcome


@pytest.mark.slow
def test_a_model_that_was_trained_on_the_run_s_own_routes_gets_a_caution(two_ways, tmp_path):
    def warns(scenario, name):
        run = run_scene(scenario, tmp_path / name, "link", duration_s=1)
        return any("own routes" in text for text in document(run, "manifest")["cautions"])

    other = shutil.copytree(two_ways.parent, tmp_path / "other")
    routes = other / "scene.rou.xml"
    routes.write_text(routes.read_text().replace('depart="6.5"', 'depart="2"'))
    assert warns(two_ways, "same") and not warns(other / two_ways.name, "unseen")


@pytest.fixture(scope="module")
def two_diamonds(tmp_path_factory):
    """S reaches M by A and B or by the weaker E. M reaches the cell by C or by the weakest F."""
    cars = {"S": (355, 0), "A": (300, 65), "B": (215, 65), "E": (257, -65), "M": (160, 0)}
    cars |= {"C": (80, 30), "F": (40, -150)}
    corridors = [
        *map(tuple, ["SA", "AB", "BM", "SE", "EM", "MC", "MF"]),
        ("C", "bs0"),
        ("F", "bs0"),
    ]
    folder = tmp_path_factory.mktemp("two-diamonds")
    return trained_scene(folder, cars, corridors, [("C", "M"), ("E", "S")])


@pytest.mark.parametrize("fidelity", FIDELITIES)
@pytest.mark.slow
def test_only_mending_saves_a_vehicle_whose_three_paths_all_fail(two_diamonds, tmp_path, fidelity):
    run = run_scene(two_diamonds, tmp_path, fidelity)
    path, candidates = story(run, "S", 7)
    assert candidates == [("SABMC", "failed"), ("SEMC", "skipped"), ("SEMF", "failed")]
    assert (list(path.path), path.chosen_by, path.qualified) == ([*"SABMF", "bs0"], "mended", True)
    assert document(run, "summary")["verification"]["mended"] >= 1


def test_a_vehicle_that_was_never_heard_reaches_the_cloud_through_a_neighbour(
    two_diamonds, tmp_path
):
    run = run_scene(two_diamonds, tmp_path, warmup_s=0, duration_s=3)
    assert table(run, "paths").query("vehicle == 'S'").direct_dbm.isna().all()
    packets = table(run, "packets")
    assert set(packets.query("tx == 'S' or rx == 'S'").link) == {"sidelink"}
    assert packets.query("tx == 'S'").kind.iloc[0] == "solicitation"

    journeys = table(run, "journeys").query("source == 'S'").sort_values("sent_s")
    first_report = journeys.query("kind == 'report'").iloc[0]
    assert (first_report.fate, first_report.hops > 1) == ("delivered", True)
    service = journeys.query("kind == 'service'")
    assert set(service.query("sent_s < 2").fate) == {"no_coverage"}
    assert set(service.query("2 < sent_s < 2.9").fate) == {"delivered"}


@pytest.mark.slow
def test_a_model_of_another_world_is_refused(two_ways, two_diamonds, tmp_path):
    model = two_ways.parent / "model"
    for scenario, change, named in [
        (two_diamonds, {}, "map"),
        (two_ways, {"base_stations.0.height_m": 6}, "base_stations"),
        (two_ways, {"channel.frequency_hz": 5.9e9}, "channel"),
        (two_ways, {"network.vehicle_power_dbm": 20}, "network.vehicle_power_dbm"),
    ]:
        with pytest.raises(cosim.InputError, match=f"another deployment: it differs in {named}\\."):
            cosim.run(
                scenario, out=tmp_path / "run", overrides=change | {"controller.model": model}
            )
    assert not (tmp_path / "run").exists()


@pytest.mark.slow
def test_collecting_and_training_by_hand_give_the_model_of_the_cache(two_ways, tmp_path):
    early = [two_ways, "--set", "duration_s=1"]
    assert cosim_command("collect", *early, "--out", tmp_path / "data").returncode == 0
    rows = table(tmp_path / "data", "v2v")
    assert rows.groupby("split").seed.nunique().to_dict() == {
        "train": 3,
        "validation": 1,
        "test": 1,
    }
    assert rows.groupby("seed").split.nunique().eq(1).all()
    assert rows.seed.min() >= 2_000_000_000

    done = cosim_command("train", *early, "--data", tmp_path / "data", "--out", tmp_path / "model")
    assert "V2V" in done.stdout
    assert document(tmp_path / "model", "model") == document(two_ways.parent / "model", "model")

    (tmp_path / "model" / "strength.safetensors").write_bytes(b"cut short")
    with pytest.raises(cosim.InputError, match="missing or has changed"):
        cosim.run(
            two_ways, out=tmp_path / "run", overrides={"controller.model": tmp_path / "model"}
        )
