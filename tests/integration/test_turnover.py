"""Vehicles come and go. Their nodes are used again, unless the user's code may still hold them."""

import json

import pytest
from support import ROOT, write_road

import cosim

PASSER = {"python": f"{ROOT}/tests/integration/applications/driving.py:Passer"}
CLIENT = {"type_id": "ns3::UdpClient", "attributes": {"Remote": "cloud:9", "Interval": "200ms"}}
SINK = {"type_id": "ns3::PacketSink", "attributes": {"Local": "any:9"}}
HOOK = """
import json

def setup(world):
    world.include("ns3/simulator.h")
    left = []
    now_s = lambda: world.ns.Simulator.Now().GetSeconds()
    world.on_leave(lambda name, node: left.append([name, node.GetNApplications(), now_s()]))
    world.on_end(lambda: (world.folder / "left.json").write_text(json.dumps(left)))
"""


def pass_by(folder, **keys):
    """One enters each second, 45 m before the end of its way."""
    start = {"departPos": 450, "departSpeed": "max", "insertionChecks": "none", "type": "steady"}
    flow = ("flow", {"id": "f", "end": 99, "period": 1, **start}, ("route", {"edges": "ab"}))
    scenario = write_road(
        folder,
        [("vType", {"id": "steady", "sigma": 0, "speedDev": 0, "tau": 0.1}), flow],
        warmup_s=0,
        duration_s=14,
        base_stations=[{"x_m": 470, "y_m": 20}],
        service={"uplink_hz": 0, "downlink_hz": 0},
        applications={"vehicles": [PASSER, CLIENT, SINK], "cloud": [SINK]},
        trace={"report": False, "sources": ["ns3::UdpClient::Tx"], "reception": {"listed": "none"}},
        **keys,
    )
    return cosim.load(cosim.run(scenario, out=folder / "run"))


@pytest.fixture(scope="module")
def passed(tmp_path_factory):
    return pass_by(tmp_path_factory.mktemp("passing"))


@pytest.mark.slow
def test_nothing_piles_up(passed):
    nodes = passed.read("nodes")
    assert len(nodes) == 14 and nodes.node.nunique() <= 5 and nodes.alive.max() <= 5
    assert passed.read("left").query("time_s < 14").sockets.nunique() == 1


def test_nothing_of_a_vehicle_goes_on_under_the_next_one_s_name(passed):
    lives = passed.read("nodes").merge(passed.read("left"), on="station").set_index("station")
    assert lives.x_m[:10].between(490, 500).all()
    journeys = passed.read("journeys", destination="cloud").groupby("source").sent_s
    expected = ((lives.time_s_y - lives.time_s_x) / 0.2).round(6)
    assert (journeys.count() - expected).dropna().between(-1, 1).all()  # Each starts at random
    assert passed.read("sources").station.value_counts().to_dict() == journeys.count().to_dict()
    heard = passed.read("heard").join(lives, on="station")
    assert len(heard) > 500 and heard.time_s.between(heard.time_s_x, heard.time_s_y).all()


def test_broadcasts_that_are_not_listed_have_no_delivery_of_their_failures_alone(passed):
    assert (passed.journeys.query("destination.isna()").frames == 0).any()
    figures = passed.summary["broadcasts"]
    assert figures["prr"] > 0.5 and (figures["expected"], figures["delivery_ratio"]) == (0, None)


@pytest.mark.parametrize("reuses", [None, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.slow
def test_a_hook_learns_who_leaves_and_keeps_its_nodes_unless_it_says_so(tmp_path, reuses):
    (tmp_path / "hook.py").write_text(HOOK)
    run = pass_by(tmp_path, network={"setup": "hook.py", "reuse_nodes": reuses})
    left = run.read("left").query("time_s < 14")
    assert json.loads((run.folder / "left.json").read_text()) == [
        [name, 2, pytest.approx(time_s)]
        for name, time_s in zip(left.station, left.time_s, strict=True)
    ]
    assert len(left) >= 10 and (run.read("nodes").node.nunique() <= 5) == bool(reuses)
