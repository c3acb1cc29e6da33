"""Beacons, their counts, roadside units and both V2V radios, in scenes with a known answer."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from support import QUICK_TRAINING, cosim_command, cosim_here, document, table, tshark, write_scene

import cosim

NO_SERVICE = {"service": {"uplink_hz": 0, "downlink_hz": 0}, "controller": {"method": "direct"}}
OPEN_ROAD = {"loss_model": "ns3::OpenRoadPropagationLossModel", "attributes": {"Sigma": 0}}
SHORT_HIGHWAY = {"warmup_s": 2, "duration_s": 2, "map.highway.vehicles_per_km": 20}
RADIOS = ["nr-sidelink", "802.11p", pytest.param("lte-v2x", marks=pytest.mark.slow)]


@pytest.fixture(scope="module", params=RADIOS)
def parked(request, tmp_path_factory):
    """At 0 dBm, `a`, `b` and the roadside unit hear each other, and nobody hears `far`."""
    folder = tmp_path_factory.mktemp("parked")
    to_the_cloud = {"Remote": "cloud:9000", "Interval": "100ms", "MaxPackets": 0}
    scene = write_scene(
        folder,
        {"a": (100, 0), "b": (132, 0), "far": (2403, 0)},
        base_stations=[],
        roadside_units=[{"x_m": 100, "y_m": 42, "beacon_hz": 5}],
        applications={
            "roadside_units": [{"type_id": "ns3::UdpClient", "attributes": to_the_cloud}]
        },
        channel=OPEN_ROAD | {"sidelink_frequency_hz": 5.9e9},
        network={"v2v_radio": request.param, "vehicle_power_dbm": 0},
        beacons={"hz": 10},
        trace={"pcap": True, "reception": {"range_m": 3000, "listed": "all"}},
        **NO_SERVICE,
    )
    return cosim.load(cosim.run(scene, out=folder / "run"))


def count_on_air(run):
    """By sender. The last of a vehicle's 40 beacons may still be waiting for its grant."""
    sent = run.read("journeys", kind="beacon").query("fate == 'broadcast'").source.value_counts()
    assert sent[["a", "b", "far"]].between(39, 40).all()
    return sent


@pytest.mark.slow
def test_a_receiver_that_heard_nothing_is_expected(parked):
    curve = parked.prr_by_distance(link="v2v").set_index("distance_m")
    sent = count_on_air(parked)
    pairs = {50: ("a", "b"), 2300: ("b", "far"), 2350: ("a", "far")}
    assert curve.expected.to_dict() == {m: sent[a] + sent[b] for m, (a, b) in pairs.items()}
    assert curve.prr.to_dict() == {50: 1, 2300: 0, 2350: 0}
    assert curve.weak_signal[2300] == curve.expected[2300]


def test_a_roadside_unit_sends_receives_and_reaches_the_cloud(parked):
    assert parked.prr_by_distance(link="i2v").received.sum() >= 2 * 20
    assert (
        parked.prr_by_distance(link="v2i").received.sum() == count_on_air(parked)[["a", "b"]].sum()
    )
    assert parked.summary["beacons"]["sent"] == 3 * 40 + 20
    journeys = table(parked.folder, "journeys").query("destination == 'cloud'")
    assert journeys.fate.value_counts()["delivered"] == 40


def test_the_sidelink_has_its_own_frequency(parked):
    rows = table(parked.folder, "packets").query("tx == 'a' and rx == 'b'")
    assert rows.rss_dbm.to_numpy() == pytest.approx(-32.4 - 20 * math.log10(32 * 5.9), abs=0.01)


def test_pir_is_that_of_the_listed_rows(parked):
    rows = table(parked.folder, "packets").query("tx == 'a' and rx == 'b' and kind == 'beacon'")
    assert np.median(np.diff(rows.time_s)) == pytest.approx(0.1, abs=1e-4)
    assert parked.summary["beacons"]["pir_p50_ms"] == 100


def test_wireshark_names_a_beacon(parked):
    frames = tshark(parked.folder, "_ws.col.Protocol", lua=True, where="udp.dstport == 50403")
    assert (
        len(frames) >= count_on_air(parked).sum()
        and frames.iloc[:, 0].str.contains("beacon", case=False).all()
    )


def test_the_command_gives_the_same_curve(parked, capsys):
    options = "--by", "distance", "--bin-m", 100, "--format", "json"
    shown = pd.DataFrame(json.loads(cosim_here(capsys, "trace", parked.folder, *options)))
    expected = parked.prr_by_distance(bin_m=100)
    assert shown[["distance_m", "prr"]].equals(expected[["distance_m", "prr"]])


@pytest.fixture(scope="module")
def highway(tmp_path_factory):
    keys = SHORT_HIGHWAY | {
        "traffic.equipped_ratio": 0.6,
        "network.vehicle_power_dbm": 8,
        "channel.attributes.Formula": "Tr37885Los",
        "trace.reception": {"range_m": 600, "margin_m": 500, "listed": "all"},
    }
    folder = tmp_path_factory.mktemp("highway")
    return cosim.load(cosim.run("highway", out=folder / "run", overrides=keys))


def test_the_counts_are_those_of_a_search_through_every_pair(highway):
    vehicles = table(highway.folder, "vehicles").query("equipped")
    sent = table(highway.folder, "journeys").query("kind == 'beacon'")
    sent = sent.drop_duplicates("packet_id").sort_values("sent_s")
    times_s = np.sort(vehicles.time_s.unique())
    places = {
        name: (rows.time_s.to_numpy(), rows.x_m.to_numpy())
        for name, rows in vehicles.groupby("vehicle", observed=True)
    }

    def along_m(name, at_s):
        return np.interp(at_s, *places[name], left=np.nan, right=np.nan)

    sent = sent[sent.sent_s.between(times_s[0], times_s[-1])]
    distances_m = []
    for source, rows in sent.groupby("source", observed=True):
        for other in places.keys() - {source}:
            there_m = along_m(other, rows.sent_s)
            counted = (there_m >= 500) & (there_m <= 1500)
            distances_m += list(np.abs(there_m - along_m(source, rows.sent_s))[counted])
    searched, _ = np.histogram(distances_m, [0, 200, 400, 600])
    curve = highway.prr_by_distance(bin_m=200)
    share = curve.expected.sum() / searched.sum()
    assert share == pytest.approx(2 / (times_s[-1] - times_s[0]), rel=0.06)
    assert curve.expected.to_numpy() == pytest.approx(share * searched, rel=0.04)
    assert curve.prr.iloc[0] > 0.9 > 0.5 > curve.prr.iloc[-1]


def test_the_unequipped_drive_and_never_send(highway):
    equipped = table(highway.folder, "vehicles").groupby("vehicle", observed=True).equipped.first()
    assert 0.4 < equipped.mean() < 0.8
    packets = table(highway.folder, "packets")
    assert set(packets.tx) | set(packets.rx.dropna()) <= set(equipped.index[equipped])


def test_cams_of_a_highway_are_as_large_as_measured_ones(tmp_path, test_data):
    keys = SHORT_HIGHWAY | {"beacons.pattern": "etsi-cam", "duration_s": 6, "trace.report": False}
    sent = table(cosim.run("highway", out=tmp_path / "run", overrides=keys), "packets")
    measured = pd.read_csv(test_data / "field/cam_traces/summary.csv").set_index("scenario")
    (volkswagen,) = measured.loc["highway"].query("maker == 'Volkswagen'").itertuples()
    assert sent.size_bytes.mean() == pytest.approx(volkswagen.mean_bytes, rel=0.1)
    # Near 70 km/h, 4 m take two or three checks.
    assert 0.2 < sent.groupby("tx", observed=True).time_s.diff().mean() < 0.33


@pytest.mark.slow
@pytest.mark.usefixtures("run")  # Which trains the model
@pytest.mark.parametrize("radio", RADIOS)
def test_rope_relays_and_verifies_beside_beacons(radio, tmp_path):
    keys = QUICK_TRAINING | {
        "duration_s": 2,
        "network.v2v_radio": radio,
        "beacons.hz": 1,
        "service.uplink_hz": 2,  # The default service is more than 802.11p carries at 6 Mb/s
        "trace.report": False,
    }
    folder = cosim.run("manhattan", out=tmp_path / "run", overrides=keys)
    arrived = table(folder, "packets").query("link == 'sidelink' and outcome == 'delivered'")
    assert {"lcm", "service"} <= set(arrived.kind)
    summary = document(folder, "summary")
    assert summary["service"]["on_time_ratio"] > 0.9 and summary["beacons"]["prr"] > 0


def test_the_losses_say_that_unlisted_receivers_are_not_among_them(tmp_path):
    run = cosim.run("highway", out=tmp_path / "run", overrides=SHORT_HIGHWAY)
    assert "Reception of beacons" in (run / "report.html").read_text()
    assert "beacon missed is not here" in cosim_command("trace", run, "--losses").stderr


@pytest.mark.parametrize(
    ("assignment", "said"),
    [
        ("trace.reception.margin_m=1200", "margin_m: it leaves nothing"),
        ("traffic.equipped_ratio=1.5", "traffic.equipped_ratio"),
        ('beacons={"pattern":"etsi-cam","hz":20}', "1 to 10 times a second"),
        ("network.v2v_radio=wifi", "802.11p"),
        ("map.highway.vehicles_per_km=5000", "vehicles_per_km"),
    ],
)
@pytest.mark.slow
def test_bad_keys_are_explained(assignment, said, tmp_path):
    done = cosim_command("run", "highway", "--set", assignment, "--out", tmp_path / "run")
    assert done.returncode == 2 and said in done.stderr and "Traceback" not in done.stderr
