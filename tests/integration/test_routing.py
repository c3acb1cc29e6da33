"""IP routing protocols over a line of five standing cars, of which each hears only the next."""

from pathlib import Path

import pytest
from support import document, table, tshark, write_scene

import cosim

CODE = Path(__file__).parent / "applications" / "routing.py"
LINE = {name: (100 * place, 30) for place, name in enumerate("abcde")}
NEIGHBOURS_ONLY = {"loss_model": "ns3::LogDistancePropagationLossModel"}
NEIGHBOURS_ONLY["attributes"] = {"Exponent": 2}
NEIGHBOURS_ONLY["extra_loss"] = [
    {"type_id": "ns3::RangePropagationLossModel", "attributes": {"MaxRange": 150}}
]
QUICK_DSDV = {"ns3::dsdv::RoutingProtocol::PeriodicUpdateInterval": "2s"}
QUICK_DSDV["ns3::dsdv::RoutingProtocol::SettlingTime"] = "100ms"


def run_line(folder, network, applications, cars=LINE, **keys):
    scenario = write_scene(
        folder,
        cars,
        channel=NEIGHBOURS_ONLY,
        network=network,
        applications=applications,
        controller={"method": "direct"},
        training={},
        **{"warmup_s": 20, "trace": {"report": False}} | keys,
    )
    return cosim.run(scenario, out=folder / "run")


def asking(to):
    asker = {"python": f"{CODE}:Asker", "ids": ["a"], "options": {"to": to}}
    return {"vehicles": [asker, {"python": f"{CODE}:Answerer", "ids": [to]}]}


@pytest.mark.parametrize(
    "network",
    [
        {"routing": "aodv"},
        {"routing": "olsr", "v2v_radio": "802.11p"},
        pytest.param({"routing": "olsr"}, marks=pytest.mark.slow),
        pytest.param({"routing": "aodv", "v2v_radio": "802.11p"}, marks=pytest.mark.slow),
        pytest.param(
            {"routing": "ns3::DsdvHelper", "attributes": QUICK_DSDV}, marks=pytest.mark.slow
        ),
        pytest.param({"setup": str(CODE)}, marks=pytest.mark.slow),
    ],
    ids=str,
)
@pytest.mark.slow
def test_a_line_of_five_is_crossed_in_four_hops(tmp_path, network):
    late_s = 16 * ("setup" in network)  # A hook's protocol starts only 4 s before the record
    applications = asking("e")
    applications["vehicles"][0]["options"]["after_s"] = late_s
    run = run_line(tmp_path, network, applications, duration_s=4 + late_s)

    journeys = table(run, "journeys")
    data = journeys[journeys.kind == "other"]
    assert [*zip(data.source, data.destination, strict=True)] == [("a", "e"), ("e", "a")] * 3
    assert set(data.fate) == {"delivered"} and set(data.hops) == {4}
    assert list(table(run, "answers").sender) == ["e"] * 3
    assert data.sent_s.iloc[0] == 21 + late_s  # The search for a route is part of its latency

    frames = table(run, "packets")
    first = frames[(frames.packet_id == data.packet_id.iloc[0]) & (frames.outcome == "delivered")]
    assert list(first.tx + first.rx) == ["ab", "bc", "cd", "de"]
    assert list(first.hop) == [1, 2, 3, 4] and list(first.hop == first.hops) == [0, 0, 0, 1]
    assert set(first.source + first.destination) == {"ae"}

    summary = document(run, "summary")
    control = frames[frames.kind.isin(["routing_control", "link_setup"])].drop_duplicates("frame")
    assert (control.kind == "routing_control").any()
    assert summary["packets"]["control_bytes"] >= control.size_bytes.sum()
    assert summary["applications"]["sent"] == 6 and summary["broadcasts"]["sent"] == 0
    # The cloud is not the protocol's to find: the two cars that hear the site keep their service.
    served = journeys[(journeys.kind == "service") & (journeys.fate == "delivered")]
    assert set(served.source) == {"a", "b", "cloud"}


@pytest.mark.parametrize("routing", ["aodv", "olsr"])
@pytest.mark.slow
def test_ns3s_own_client_reaches_a_roadside_unit_or_is_counted_as_lost(tmp_path, routing):
    cars = {name: LINE[name] for name in "abc"} | {"alone": (0, 900)}
    client = {"Remote": "rsu1:9000", "Interval": "500ms", "MaxPackets": 6}
    applications = {
        "vehicles": [{"type_id": "ns3::UdpClient", "attributes": client, "ids": ["a", "alone"]}],
        "roadside_units": [{"type_id": "ns3::PacketSink", "attributes": {"Local": "any:9000"}}],
    }
    units = [{"x_m": 300, "y_m": 30}, {"x_m": 400, "y_m": 30}]
    trace = {"report": False, "pcap": True}
    run = run_line(
        tmp_path, {"routing": routing}, applications, cars, roadside_units=units, trace=trace
    )

    data = table(run, "journeys").query("kind == 'other'")
    assert data.groupby(["source", "fate"]).size().to_dict() == {
        ("a", "delivered"): 6,
        ("alone", "no_route"): 6,
    }
    assert set(data.hops.dropna()) == {4}
    assert document(run, "summary")["applications"]["delivery_ratio"] == 0.5
    assert set(tshark(run, "cosim.kind", lua=True, where=routing)["cosim.kind"]) == {"15"}


@pytest.mark.slow
def test_the_answer_of_a_closed_port_is_no_applications_packet(tmp_path):
    asker = {"python": f"{CODE}:Asker", "ids": ["a"], "options": {"to": "b"}}
    run = run_line(tmp_path, {}, {"vehicles": [asker]})
    assert document(run, "summary")["applications"]["sent"] == 3
    assert list(table(run, "journeys").query("kind == 'routing_control'").source) == ["b"] * 3


@pytest.mark.parametrize(
    ("routing", "cure"),
    [("ns3::DsdvHelpr", "ns3::DsdvHelper"), ("ns3::UdpEchoClientHelper", "no ns3::Ipv4RoutingH")],
)
def test_what_is_no_routing_helper_is_refused(tmp_path, routing, cure):
    with pytest.raises(cosim.InputError, match=f"network.routing: .*{cure}"):
        run_line(tmp_path, {"routing": routing}, {})
