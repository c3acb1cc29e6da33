"""Every command against every other on real SUMO: one that says `done` did what the manual says."""

import itertools
import json
import math
import random
import subprocess
import sys
import xml.etree.ElementTree as ET
from collections import Counter

import pandas as pd
import pytest
import sumolib
from support import ROOT, netconvert, write_xml

PLAYER = ROOT / "tests/integration/applications/command_player.py"
STEP_S, STEPS, LAST_RESUME = 0.1, 700, 600
CHECKS = ["safe_speed", "acceleration_limits", "right_of_way", "red_lights", "lane_gaps"]
ACTIONS = ["speed", "acceleration", "route", "lane", "stop", "stop_at", "resume"]
ACTIONS += ["safety_checks", "headway"]
DEVICES = {
    "none": {},
    "rerouting": {"device.rerouting.probability": 1, "device.rerouting.period": 2},
    "others": {f"device.{name}.probability": 1 for name in ("glosa", "driverstate", "bluelight")},
}
LIGHT_TYPES = ["static", "actuated", "delay_based", "NEMA", "sotl_phase", "swarm", "rail_signal"]


def write_town(folder, count, light_type, routes, options, *additional):
    """Copies of `a`, `b`, `out`, with a light after `a`, from which `up`, `down` go round `b`."""
    places = {"w": (0, 0), "l": (150, 0), "f": (300, 0), "e": (2500, 0), "n": (225, 90)}
    places |= {"s": (150, -100), "t": (150, 100)}
    roads = {"a": "wl3", "b": "lf3", "out": "fe2", "up": "ln2", "down": "nf1"}
    roads |= {"side": "sl1", "over": "lt1"}
    nodes, edges = [], []
    for n in range(count):
        for name, (x, y) in places.items():
            kind = {"type": "traffic_light", "tlType": light_type} if name == "l" else {}
            kind = {"type": light_type} if kind and light_type == "rail_signal" else kind
            nodes.append(("node", {"id": f"{name}{n}", "x": x, "y": y + 300 * n, **kind}))
        for name, (start, end, lanes) in roads.items():
            ends = {"from": f"{start}{n}", "to": f"{end}{n}"}
            edges.append(("edge", {"id": f"{name}{n}", **ends, "numLanes": lanes, "speed": 14}))
    write_xml(folder / "t.nod.xml", "nodes", nodes)
    write_xml(folder / "t.edg.xml", "edges", edges)
    write_xml(folder / "t.rou.xml", "routes", routes)
    write_xml(folder / "t.add.xml", "additional", additional)
    netconvert(folder, "-n t.nod.xml -e t.edg.xml -o t.net.xml --tls.cycle.time 20")
    if light_type in ("sotl_phase", "swarm"):  # netconvert leaves the parts of their phases out
        net = ET.parse(folder / "t.net.xml")
        for logic in net.iter("tlLogic"):
            for place, phase in enumerate(logic.iter("phase")):
                lane = ("side", "a")[place // 2 % 2] + logic.get("id")[1:] + "_0"
                target = {
                    "type": "target;decisional",
                    "targetLanes": lane,
                    "minDur": "5",
                    "maxDur": "50",
                }
                phase.attrib |= {"type": "transient;commit"} if place % 2 else target
        net.write(folder / "t.net.xml")
    files = {"net-file": "t.net.xml", "route-files": "t.rou.xml", "additional-files": "t.add.xml"}
    given = files | {"step-length": STEP_S} | options
    write_xml(
        folder / "town.sumocfg", "configuration", [(k, {"value": v}) for k, v in given.items()]
    )


def play(folder, script):
    script.sort(key=lambda line: line[0])
    (folder / "script.json").write_text(json.dumps({"steps": STEPS, "script": script}))
    done = subprocess.run([sys.executable, PLAYER, folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    result = json.loads((folder / "result.json").read_text())
    rows = pd.DataFrame(script, columns=["step", "subject", "action", "numbers", "words"])
    tracks = {name: pd.DataFrame(track) for name, track in result["tracks"].items()}
    return rows.assign(outcome=result["outcomes"]), tracks


def draw_command(draw, action, n):
    duration_s = draw.choice([0, 3, 8, math.inf])
    return {
        "speed": ("speed", [draw.choice([-1, 0, 6, 12, 20])], ""),
        "acceleration": ("acceleration", [draw.choice([-9, -1, 0, 0.3])], ""),
        "route": ("route", [], draw.choice([f"up{n} out{n}", f"b{n} out{n}"])),
        "lane": ("lane", [draw.randrange(3), draw.choice([3, 10, 40])], ""),
        "stop": ("stop", [0, duration_s], ""),
        "stop_at": ("stop", [draw.uniform(20, 90), duration_s], f"{draw.choice(['b', 'out'])}{n}"),
        "resume": ("resume", [], ""),
        "safety_checks": ("safety_checks", [], " ".join(draw.sample(CHECKS, draw.randrange(4)))),
        "headway": ("headway", [draw.uniform(0.5, 2), -1], ""),
    }[action]


def find_fault(command, later, track):
    """`later` has the vehicle's commands after it, but for those refused. Row n ends step n."""

    def window(*ended_by):
        end = min(later.step[later.action.isin(ended_by)], default=STEPS)
        return track.loc[command.step : end - 1]

    match command.action, command.numbers:
        case "speed", [speed_mps] if speed_mps >= 0:
            rows = window("speed", "acceleration")
            settled = rows[rows.stops.rolling(150).max() == 0]
            return (abs(settled.speed_mps - speed_mps) > 0.1).any()
        case "acceleration", [mps2]:
            rows = window("speed", "acceleration")
            expected_mps = (rows.speed_mps.shift() + mps2 * STEP_S).clip(0)
            is_free = rows.stops.rolling(2).max() == 0
            return (abs(rows.speed_mps - expected_mps)[is_free] > 0.02).any()
        case "route", _:
            return any(not set(command.words.split()) <= set(r) for r in window("route").route)
        case "lane", [lane, duration_s]:
            rows = window("lane")
            last = command.step + round(duration_s / STEP_S) - 1
            return last in rows.index and rows.lane[last] != lane and rows.edge[last][0] != ":"
        case "headway", [time_s, _]:
            return (window("headway").headway_s != time_s).any()
        case "stop", [position_m, duration_s]:
            return find_fault_of_stop(
                window("stop", "resume"), command.words, position_m, duration_s
            )
    return False


def find_fault_of_stop(rows, edge, position_m, duration_s):
    stands = rows.speed_mps < 0.1
    if edge:
        has_come = (rows.edge == edge) & (rows.position_m > position_m - 0.2)
        stands &= has_come & (rows.position_m < position_m + 0.1)
        if not stands.any():
            return has_come[:-10].any()
    elif not stands.any():
        return len(rows) > 100  # It takes 5 s from the highest speed
    after = rows.loc[stands.idxmax() :]
    steps = min(len(after), round(min(duration_s, 100) / STEP_S))
    has_moved = after.speed_mps[:steps].sum() * STEP_S > 0.3
    is_over = len(after) <= steps + 10 or after.stops.iloc[steps + 10] < rows.stops.iloc[0]
    return has_moved or not (is_over or duration_s == 0)


@pytest.mark.parametrize(
    ("devices", "seed"),
    [(name, 0) for name in DEVICES]
    + [pytest.param(name, seed, marks=pytest.mark.slow) for name in DEVICES for seed in (1, 2)],
)
@pytest.mark.slow
def test_what_is_done_for_a_driver_has_happened(tmp_path, devices, seed):
    draw, pairs = random.Random(f"{devices}{seed}"), [*itertools.product(ACTIONS, repeat=2)]
    routes, script = [], []
    for n, pair in enumerate(pairs):
        start = {"depart": 0, "departSpeed": 10}
        for name, at_m in ((f"car{n}", 10), (f"other{n}", draw.uniform(25, 60))):
            keys = {"id": name, **start, "departPos": at_m, "departLane": draw.randrange(3)}
            routes.append(("vehicle", keys, ("route", {"edges": f"a{n} b{n} out{n}"})))
        if draw.random() < 0.5:
            script.append([1, f"car{n}", "safety_checks", [], "safe_speed"])
            script.append([1, f"car{n}", "speed", [draw.choice([6, 12])], ""])
        step = draw.randrange(2, 100)
        for action in pair:
            command = draw_command(draw, action, n)
            for _ in range(draw.choice([1, 1, 2, 10])):
                script.append([step, f"car{n}", *command])
                step += draw.choice([0, 1, 5])
            step += draw.choice([0, 3, 20, 100])
        script += [[LAST_RESUME + turn, f"car{n}", "resume", [], ""] for turn in range(2)]
        script.append([LAST_RESUME, f"car{n}", "speed", [-1], ""])
    write_town(tmp_path, len(pairs), "static", routes, DEVICES[devices])
    commands, tracks = play(tmp_path, script)

    faults = []
    for name, rows in commands[~commands.outcome.str.startswith("refused")].groupby("subject"):
        for place, command in enumerate(rows.itertuples()):
            if command.outcome == "done" and find_fault(command, rows[place + 1 :], tracks[name]):
                faults.append(command)
        if len(tracks[name]) == STEPS and tracks[name].stops.iloc[-1]:  # It was told of two at most
            faults.append(f"{name} stands for good")
    assert not faults, "\n".join(map(str, faults))
    # To call everything overruled would pass the above.
    told = commands.query("1 < step < @LAST_RESUME and outcome != 'vehicle_gone'")
    assert (told.outcome == "done").groupby(told.action).mean().min() > 0.3
    at_once = told.query("action == 'stop' and words == '' and outcome != 'done'")
    assert at_once.outcome.str.contains("taken off the road").all()


@pytest.mark.parametrize("light_type", LIGHT_TYPES)
@pytest.mark.slow
def test_what_is_done_for_a_light_has_happened(tmp_path, light_type):
    draw = random.Random(light_type)
    triples = [*itertools.product(["state", "phase", "timed", "release"], repeat=2)]
    flows = [
        ("flow", {"id": f"{start}{n}", "from": f"{start}{n}", "to": f"{end}{n}", "period": 2})
        for n in range(len(triples))
        for start, end in (("a", "b"), ("side", "over"))
    ]
    write_town(tmp_path, len(triples), light_type, flows * (light_type != "rail_signal"), {})
    net = sumolib.net.readNet(str(tmp_path / "t.net.xml"), withPrograms=True)
    letters = 1 + max(link for *_, link in net.getTLS("l0").getConnections())
    programs = list(net.getTLS("l0").getPrograms().values())
    states = [phase.state for phase in programs[0].getPhases()] if programs else ["?"]
    script = []
    for n, pair in enumerate(triples):
        step = draw.randrange(10, 100)
        for action in pair:
            command = {
                "state": ("light_state", [], "".join(draw.choices("rGy", k=letters))),
                "phase": ("light_phase", [draw.randrange(len(states)), -1], ""),
                "timed": ("light_phase", [draw.randrange(len(states)), draw.choice([1, 8])], ""),
                "release": ("light_release", [], ""),
            }[action]
            for _ in range(draw.choice([1, 3])):
                script.append([step := step + draw.choice([0, 1, 5]), f"l{n}", *command])
            step += draw.choice([0, 20, 100])
        script.append([350, f"l{n}", "light_release", [], ""])
    commands, tracks = play(tmp_path, script)

    checked = Counter()
    for name, rows in commands[~commands.outcome.str.startswith("refused")].groupby("subject"):
        for place, command in enumerate(rows.itertuples()):
            assert command.outcome == "done", command
            later = rows[place + 1 :]
            if command.action == "light_phase":
                later = later[later.action != "light_release"]
            shown = tracks[name].loc[command.step : min(later.step, default=STEPS) - 1]
            if command.action == "light_state":
                assert set(shown.state) <= {command.words}, command
            elif command.action == "light_phase":
                phase, steps = command.numbers[0], max(1, round(command.numbers[1] / STEP_S))
                assert set(shown.state[:steps]) <= {states[phase]}, command
                if command.numbers[1] > 0 and len(shown) > steps:
                    assert shown.phase.iloc[steps] == (phase + 1) % len(states), command
            checked[command.action] += 1
        if light_type != "rail_signal":  # Its program runs again
            assert tracks[name].state[351:].isin(states).all() or light_type == "NEMA"
    assert checked["light_state"]
    assert bool(checked["light_phase"]) == (light_type not in ("NEMA", "rail_signal"))


def test_what_sumo_undoes_by_its_own_plans_is_overruled(tmp_path):
    phase = ("phase", {"duration": 99, "state": "O" * 11})
    plans = [
        ("tlLogic", {"id": "l1", "programID": "night", "type": "static"}, phase),
        (
            "WAUT",
            {"id": "w", "refTime": 0, "startProg": "0"},
            ("wautSwitch", {"time": 9, "to": "night"}),
        ),
        ("wautJunction", {"wautID": "w", "junctionID": "l1"}),
        (
            "rerouter",
            {"id": "r", "edges": "up0"},
            ("interval", {"begin": 0, "end": 99}, ("destProbReroute", {"id": "down0"})),
        ),
    ]
    routes = [("vehicle", {"id": "car", "depart": 0}, ("route", {"edges": "a0 b0 out0"}))]
    write_town(tmp_path, 2, "static", routes, {}, *plans)
    script = [[1, "car", "stop", [50, 5], "b0"], [2, "car", "route", [], "up0 out0"]]
    script.append([3, "l1", "light_phase", [0, 20], ""])
    stop, route, phase = play(tmp_path, script)[0].outcome
    assert stop == "overruled: at 0.3 s a new route no longer led past that stop"
    assert route.startswith("overruled") and "rerouter" in route
    assert phase.startswith("overruled: at 9.1 s the program night")


def test_a_stop_during_one_of_the_vehicles_own_takes_its_place(tmp_path):
    own = ("stop", {"lane": "a0_0", "endPos": 20, "duration": 10})
    routes = [("vehicle", {"id": "bus", "depart": 0}, ("route", {"edges": "a0 b0 out0"}), own)]
    write_town(tmp_path, 1, "static", routes, {})
    commands, tracks = play(tmp_path, [[80, "bus", "stop", [0, 20], ""]])
    speed_mps = tracks["bus"].speed_mps
    assert list(commands.outcome) == ["done"]
    assert speed_mps[79:280].max() == 0 < speed_mps[281]
