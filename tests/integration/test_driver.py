"""What a driver and a traffic light are told, against the motion that must follow."""

import json

import numpy as np
import pytest
from support import ROOT, driving, netconvert, write_road, write_xml

import cosim

FILE = ROOT / "tests/integration/applications/driving.py"
UNSAFE = [1, "set_safety_checks", {"safe_speed": False}]
SCRIPTS = {
    "speeding": [[1, "set_acceleration", {"acceleration_mps2": -3}], [10, "release_speed", {}]],
    "changing": [[2, "change_lane", {"lane": 1, "duration_s": 5}], [3, "change_lane", {"lane": 7}]],
    "halting": [[2, "stop", {}], [10, "resume", {}]],
    "parking": [[1, "stop_at", {"edge": "parking", "position_m": 100, "duration_s": 3}]],
    "undecided": [[1, "stop_at", {"edge": "undecided", "position_m": 100}], [2, "resume", {}]],
    "close": [[1, "set_headway", {"time_s": 0.2, "min_gap_m": 2}]],
    "reckless": [UNSAFE, [1, "set_speed", {"speed_mps": 25}]],
    "careful": [[1, "set_speed", {"speed_mps": 25}]],
    "jumping": [
        [1, "set_safety_checks", {"safe_speed": False, "red_lights": False}],
        [1, "set_speed", {"speed_mps": 20}],
    ],
}
LIGHT = [
    [8, "set_state", {"state": "rr"}],
    [20, "set_phase", {"phase": 2, "duration_s": 1}],
    [24, "set_state", {"state": "yy"}],
    [25, "release", {}],
    [26, "set_phase", {"phase": 9}],
]
FOLLOWERS = ["close", "usual"]


def write_tracks(folder):
    """Each car has a road of 1 km to itself. That of `waiting` has a light at 300 m."""
    names = [*SCRIPTS.keys() - {"jumping"}, "usual", "waiting"]
    nodes, edges = [], []
    car = {"sigma": 0, "speedDev": 0, "lcKeepRight": 0, "lcSpeedGain": 0}
    routes = [("vType", {"id": "car", **car}), ("vType", {"id": "slow", "maxSpeed": 15, **car})]

    def add_car(name, edges, **start):
        keys = {"id": name, "type": "car", "depart": 0, "departPos": 10, "departSpeed": 15} | start
        routes.append(("vehicle", keys, ("route", {"edges": edges})))

    for row, name in enumerate(sorted(names)):
        lanes = 1 if name in FOLLOWERS else 2
        ends_m = [0, 300, 1000] if name == "waiting" else [0, 1000]
        nodes += [("node", {"id": f"{name}{x}", "x": x, "y": 50 * row}) for x in ends_m]
        for edge, start_m, end_m in zip([name, "beyond"], ends_m, ends_m[1:], strict=False):
            ends = {"from": f"{name}{start_m}", "to": f"{name}{end_m}"}
            edges.append(("edge", {"id": edge, **ends, "speed": 20, "numLanes": lanes}))
        if name in FOLLOWERS:
            add_car(f"before_{name}", name, type="slow", departPos=50)
        add_car(name, "waiting beyond" if name == "waiting" else name)
    add_car("jumping", "waiting beyond", departLane=1)
    write_xml(folder / "t.nod.xml", "nodes", nodes)
    write_xml(folder / "t.edg.xml", "edges", edges)
    write_xml(folder / "t.rou.xml", "routes", routes)
    netconvert(folder, "-n t.nod.xml -e t.edg.xml -o t.net.xml --tls.set waiting300")
    phases = [("phase", {"duration": s, "state": c * 2}) for s, c in ((3, "G"), (1, "y"), (2, "r"))]
    logic = {"id": "waiting300", "type": "static", "programID": "short", "offset": 0}
    write_xml(folder / "t.add.xml", "additional", [("tlLogic", logic, *phases)])
    files = {"net-file": "t.net.xml", "route-files": "t.rou.xml", "additional-files": "t.add.xml"}
    options = [(name, {"value": value}) for name, value in (files | {"step-length": 0.1}).items()]
    write_xml(folder / "t.sumocfg", "configuration", options)


@pytest.fixture(scope="module")
def driven(tmp_path_factory):
    write_tracks(folder := tmp_path_factory.mktemp("tracks"))
    scenario = {
        "map": {"sumo_config": "t.sumocfg"},
        "warmup_s": 1,
        "duration_s": 27,
        "base_stations": [],
        "roadside_units": [{"x_m": 300, "y_m": 20}],
        "applications": {
            "vehicles": [{"python": f"{FILE}:Scripted", "options": {"scripts": SCRIPTS}}],
            "roadside_units": [{"python": f"{FILE}:Signaller", "options": {"script": LIGHT}}],
        },
        "service": {"uplink_hz": 0, "downlink_hz": 0},
        "controller": {"method": "direct"},
        "trace": {"report": False},
    }
    (folder / "t.json").write_text(json.dumps(scenario))
    return cosim.load(cosim.run(folder / "t.json", out=folder / "run"))


def track(run, name):
    rows = run.read("track", station=name)
    return rows.set_index(rows.time_s.round(2))


def test_a_station_knows_its_place_and_speed_as_the_tables_have_them(driven):
    both = driven.read("track").merge(
        driven.vehicles, left_on=["time_s", "station"], right_on=["time_s", "vehicle"]
    )
    assert len(both) > 300
    for column in ("x_m", "speed_mps"):
        assert both[f"{column}_x"].tolist() == pytest.approx(both[f"{column}_y"].tolist(), abs=1e-6)
    on_first_edge = driven.read("track", station="changing")
    assert (on_first_edge.position_m - on_first_edge.x_m).tolist() == pytest.approx(
        [2.5] * len(on_first_edge)
    )


def test_an_acceleration_holds_to_a_standstill_and_until_it_is_released(driven):
    rows = track(driven, "speeding")
    braking = rows.loc[1.2:10.2]
    expected_mps = np.maximum(0, braking.speed_mps[1.2] - 3 * (braking.index - 1.2))
    assert braking.speed_mps.tolist() == pytest.approx(expected_mps, abs=0.08)
    assert braking.acceleration_mps2[3] == pytest.approx(-3) and braking.speed_mps[10] == 0
    assert rows.speed_mps[20] == pytest.approx(20)


def test_a_lane_is_changed_and_one_that_is_not_there_is_refused(driven):
    lanes = track(driven, "changing").lane
    assert (lanes[2], lanes[2.5], lanes[6]) == (0, 1, 1)
    commands = driven.read("commands", vehicle="changing")
    assert commands.outcome.tolist() == ["done", "refused: changing has no lane 7 for changing"]
    assert json.loads(commands.details[0]) == {"lane": 1, "duration_s": 5}


def test_a_stop_is_made_as_soon_as_the_brakes_allow_or_at_its_place(driven):
    rows = track(driven, "halting")
    braking_m = rows.speed_mps[2.2] ** 2 / (2 * 4.5)
    assert rows.x_m[9] - rows.x_m[2.2] == pytest.approx(braking_m, abs=2.5)
    assert rows.speed_mps[9] == rows.speed_mps[10.2] == 0 and rows.speed_mps[15] > 10
    standing = track(driven, "parking").query("speed_mps == 0")
    assert standing.position_m.tolist() == pytest.approx([100] * len(standing), abs=0.1)
    assert np.ptp(standing.time_s) == pytest.approx(3, abs=0.25)
    assert track(driven, "undecided").speed_mps.min() >= 15


@pytest.mark.parametrize(("name", "gap_m"), [("usual", 2.5 + 15), ("close", 2 + 0.2 * 15)])
def test_the_gap_follows_the_headway(driven, name, gap_m):
    rows, before = track(driven, name), track(driven, f"before_{name}")
    assert set(rows.ahead) == {f"before_{name}"} and before.ahead.isna().all()
    assert rows.gap_m.tolist() == pytest.approx((before.x_m - rows.x_m - 5).tolist())
    assert rows.ahead_mps.tolist() == pytest.approx(before.speed_mps.tolist())
    assert rows.gap_m[27] == pytest.approx(gap_m, abs=0.1)


def test_the_checks_are_off_for_one_vehicle_alone(driven):
    assert track(driven, "reckless").speed_mps[20] == pytest.approx(25)
    assert track(driven, "careful").speed_mps[20] == pytest.approx(20)
    assert track(driven, "jumping").edge[19] == "beyond"
    speeds = driven.read("commands", action="speed").set_index("vehicle").outcome
    assert speeds["reckless"] == "done" and speeds["careful"].endswith("limit held it at 20.0 m/s")
    assert "SUMO overruled 1 of 4 speed commands" in str(driven.manifest["cautions"])


def test_a_light_is_read_as_its_program_has_it_and_obeyed_when_it_is_set(driven):
    rows = driven.read("light")
    rows = rows.set_index(rows.time_s.round(1))
    assert rows.id[1] == "waiting300" and list(rows.lanes[1]) == ["waiting_0", "waiting_1"]
    program = rows.loc[:8.1]
    phases = np.searchsorted([3, 4], program.index % 6, side="right")
    assert program.phase.tolist() == phases.tolist()
    assert program.state.tolist() == [["GG", "yy", "rr"][phase] for phase in phases]
    assert program.next_s.tolist() == (program.index // 6 * 6 + np.take([3, 4, 6], phases)).tolist()
    assert set(rows.state.loc[8.2:21.1]) == {"rr"} and rows.state[21.2] == "GG"
    assert rows.state[24.5] == "yy" and rows.state.loc[25.2:].nunique() > 1
    waiting = track(driven, "waiting")
    assert (waiting.edge[21], waiting.edge[25]) == ("waiting", "beyond")
    assert waiting.speed_mps.loc[20:21].min() < 0.5
    commands = driven.read("commands", vehicle="rsu0")
    assert commands.outcome.str.contains("phases 0 to 2").tolist() == [False] * 4 + [True]


@pytest.mark.slow
def test_a_step_that_is_too_long_for_a_control_loop_gets_a_caution(driven, tmp_path):
    scripted = {"python": f"{FILE}:Scripted", "options": {"scripts": {"a": [[4, "stop", {}]]}}}
    keys = {
        "options": {"step-length": 1},
        "duration_s": 9,
        "applications": {"vehicles": [scripted]},
    }
    run = cosim.load(
        cosim.run(write_road(tmp_path, [driving("a", 10)], **keys), out=tmp_path / "r")
    )
    assert "step-length" in str(run.manifest["cautions"]) and track(run, "a").speed_mps[12] < 0.5
    assert "step-length" not in str(driven.manifest["cautions"])
