"""What the summary, the table and `cosim trace` say of applications, against a known street."""

import json

import pandas as pd
import pytest
import shapely
from support import cosim_command, cosim_here, document, table, write_scene

import cosim

NO_SERVICE = {"service": {"uplink_hz": 0, "downlink_hz": 0}, "controller": {"method": "direct"}}


def client(remote, **keys):
    attributes = {"Remote": remote, "Interval": "100ms", "MaxPackets": 0, "PacketSize": 100}
    return {"type_id": "ns3::UdpClient", "attributes": attributes, **keys}


def trace(capsys, run, *options):
    return pd.DataFrame(json.loads(cosim_here(capsys, "trace", run, *options, "--format", "json")))


@pytest.fixture(scope="module")
def beacons(tmp_path_factory):
    """`near` decodes every beacon. Behind a wall, `edge` has a signal too weak; `far` none."""
    folder = tmp_path_factory.mktemp("beacons")
    cars = {"sender": (50, 0), "near": (50, 40), "edge": (330, 0), "far": (50, -600)}
    scene = write_scene(
        folder,
        cars,
        walls=[shapely.box(150, -10, 170, 10)],
        applications={"vehicles": [client("broadcast:9000", ids=["sender"], start_spread_s=0)]},
        network={"vehicle_power_dbm": 14},
        **NO_SERVICE,
    )
    done = cosim_command("run", scene, "--out", folder / "run")
    assert done.returncode == 0, done.stderr
    return folder / "run", done.stdout


@pytest.mark.parametrize("by", ["direction", "vehicle", "hops", "link"])
def test_a_broadcast_counts_once_for_each_radio_in_range(beacons, capsys, by):
    run, _ = beacons
    (shown,) = trace(capsys, run, "--by", by).query("delivered > 0").itertuples()
    assert (shown.delivered, shown.delivery_ratio) == (40, 1)
    assert 1 < shown.latency_p50_ms < 101  # A periodic broadcast may wait for its period


@pytest.mark.parametrize(("by", "column"), [("flow", "destination"), ("pair", "rx")])
def test_each_receiver_has_its_own_figures(beacons, capsys, by, column):
    shown = trace(capsys, beacons[0], "--by", by).dropna(subset=column).set_index(column)
    assert shown.delivery_ratio.to_dict() == {"near": 1, "edge": 0}
    assert shown.longest_outage_s["edge"] == pytest.approx(3.9)
    assert list(trace(capsys, beacons[0], "--by", by, "--vehicle", "near")[column]) == ["near"]


def test_the_table_and_the_report_show_receptions_and_no_service_that_was_not_there(beacons):
    run, printed = beacons
    figures = document(run, "summary")["broadcasts"]
    assert (figures["expected"], figures["received"]) == (40, 40)
    assert figures["range_90_m"] is None and "samples" in figures["absent"]["range_90_m"]
    assert figures["absent"]["latency_p99_ms"] == "40 of the 100 samples needed"
    for text in (printed, (run / "report.html").read_text().split("<script")[0]):
        assert "Received, of radios in range" in text and "ms, 0.0% lost" in text
        assert "Delivered" not in text


@pytest.mark.parametrize("kind", ["solicitation", "offer"])
def test_the_delivery_of_broadcasts_in_a_city_is_that_of_their_rows(run, capsys, kind):
    rows = table(run, "packets").query("kind == @kind")
    arrived = rows.query("outcome == 'delivered'")
    sent_s = table(run, "journeys").set_index("packet_id").sent_s[arrived.packet_id].to_numpy()
    (shown,) = trace(capsys, run, "--kind", kind, "--by", "link").itertuples()
    strong = rows.outcome.isin(["delivered", "collision"]).sum()
    # Whether a radio is sending does not depend on how far away it is.
    sending = (rows.outcome == "half_duplex").mean()
    assert shown.delivered == len(arrived)
    assert shown.sent == pytest.approx(strong / (1 - sending), rel=0.01)
    expected_ms = (1000 * (arrived.time_s - sent_s) + 0.4643).median()
    assert shown.latency_p50_ms == pytest.approx(expected_ms, abs=1e-3)


@pytest.mark.parametrize("spread_s", [0, None])
@pytest.mark.slow
def test_stock_clients_are_spread_over_their_interval_or_get_a_caution(tmp_path, spread_s):
    cars = {f"car{number}": (40 * number, 30) for number in range(1, 5)}
    applications = {"vehicles": [client("cloud:9000", start_spread_s=spread_s)]}
    applications["cloud"] = [{"type_id": "ns3::UdpServer", "attributes": {"Port": 9000}}]
    scene = write_scene(tmp_path, cars, applications=applications, **NO_SERVICE)
    run = cosim.run(scene, out=tmp_path / "run")
    starts_s = table(run, "journeys").groupby("source").sent_s.min()
    assert starts_s.between(5, 5.1).all() and starts_s.nunique() == (1 if spread_s == 0 else 4)
    cautions = document(run, "manifest")["cautions"]
    assert any("start_spread_s" in caution for caution in cautions) == (spread_s == 0)
    assert document(run, "summary")["applications"]["delivery_ratio"] == 1


@pytest.mark.slow
def test_an_on_off_client_is_spread_over_the_time_of_one_packet(tmp_path):
    cars = {f"car{number}": (40 * number, 30) for number in range(1, 5)}
    attributes = {"Remote": "cloud:9000", "DataRate": "8000bps", "PacketSize": 100}
    attributes["OffTime"] = "ns3::ConstantRandomVariable[Constant=0]"
    applications = {"vehicles": [{"type_id": "ns3::OnOffApplication", "attributes": attributes}]}
    applications["cloud"] = [{"type_id": "ns3::PacketSink", "attributes": {"Local": "any:9000"}}]
    scene = write_scene(tmp_path, cars, applications=applications, **NO_SERVICE)
    starts_s = table(cosim.run(scene, out=tmp_path / "run"), "journeys").groupby("source").sent_s
    assert starts_s.min().between(5.1, 5.2).all() and starts_s.min().nunique() == 4


@pytest.mark.parametrize("method", ["rope", pytest.param("reactive", marks=pytest.mark.slow)])
def test_a_v2v_study_needs_no_base_station_and_no_model(tmp_path, method):
    attributes = {"Remote": "broadcast:9000", "Interval": "100 ms", "MaxPackets": "0"}
    scene = write_scene(
        tmp_path,
        {"a": (0, 0), "b": (50, 0)},
        base_stations=[],
        controller={"method": method},
        applications={
            "vehicles": [{"type_id": "ns3::UdpClient", "ids": ["a"], "attributes": attributes}]
        },
    )
    run = cosim.load(cosim.run(scene, out=tmp_path / "run"))
    assert run.summary["broadcasts"]["delivery_ratio"] > 0.9 and run.manifest["model"] is None
    assert (run.summary["paths"]["no_path_ratio"], run.summary["service"]["delivered"]) == (1, 0)
    assert "there is no base station" in str(run.manifest["cautions"])
