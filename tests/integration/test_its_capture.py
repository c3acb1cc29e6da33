"""What ETSI's stack puts on the air, as Wireshark's own dissectors read it."""

import shutil
from xml.etree import ElementTree

import numpy as np
import pyproj
import pytest
from support import ROOT, document, driving, table, tshark, write_road

import cosim
from cosim import its

pytestmark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")

USERS = f"{ROOT}/tests/integration/applications/its_users.py"
LOCAL = pyproj.Proj("+proj=tmerc +lat_0=48 +lon_0=11 +ellps=WGS84")
MESSAGE_IDS = {"denm": 1, "cam": 2, "spatem": 4, "mapem": 5}


def run_road(folder, **keys):
    """A bus and a car at 14 m/s before a light, and a car at 6 m/s behind them."""
    bus = {"id": "bus", "vClass": "bus", "length": 12, "width": 2.5}
    steady = {"sigma": 0, "speedDev": 0, "accel": 2}
    routes = [("vType", bus | steady), ("vType", {"id": "car"} | steady)]
    routes += [("vType", {"id": "slow", "maxSpeed": 6} | steady)]
    routes += [driving("bus", 200, type="bus"), driving("car", 150, type="car")]
    routes += [driving("far", 20, type="slow")]
    every = {"cam": True, "cpm": True, "spatem": True, "hazards": [{"x_m": 300, "y_m": 0}]}
    road = write_road(
        folder,
        routes,
        net_options="--tls.set b",
        base_stations=[],
        roadside_units=[{"x_m": 480, "y_m": 10}],
        channel={"loss_model": "ns3::OpenRoadPropagationLossModel"},
        controller={"method": "none"},
        trace={"pcap": True, "report": False},
        its=every,
    )
    return cosim.run(road, out=folder / "run", overrides=keys)


@pytest.fixture(scope="module", params=["nr-sidelink", "802.11p"])
def plain(request, tmp_path_factory):
    return run_road(tmp_path_factory.mktemp("its"), **{"network.v2v_radio": request.param})


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    users = [{"python": f"{USERS}:Warner", "ids": ["bus"]}]
    keys = {"its.signed": True, "applications.vehicles": users, "its.forwarding": "greedy"}
    return run_road(tmp_path_factory.mktemp("its"), **keys)


def read(run, kind, *fields):
    """With the columns of the packets' table."""
    frames = table(run, "packets").drop_duplicates("frame").reset_index(drop=True)
    return frames.join(tshark(run, *fields, lua=False)).query("kind == @kind")


def require_all_decoded(run):
    fields = "geonw.ch.htype", "its.messageID", "_ws.malformed"
    frames = table(run, "packets").drop_duplicates("frame").reset_index(drop=True)
    frames = frames.join(tshark(run, *fields, lua=False)).query("kind != 'link_setup'")
    assert frames["geonw.ch.htype"].notna().all()
    assert frames["_ws.malformed"].isna().all()
    assert tshark(run, "frame.number", lua=False, where='_ws.expert.severity >= "Warning"').empty
    for kind, number in MESSAGE_IDS.items():
        assert set(frames["its.messageID"][frames.kind == kind]) == {str(number)}
    return frames


def test_every_frame_is_decoded_and_counted(plain):
    frames, figures = require_all_decoded(plain), document(plain, "summary")["its"]
    for kind in ("cam", "denm", "cpm", "spatem", "mapem"):
        on_air = frames.query("kind == @kind")
        assert figures[kind]["transmissions"] == pytest.approx(len(on_air), abs=2)
    assert (figures["spatem"]["sent"], figures["mapem"]["sent"]) == (60, 6)
    cams, radio = frames.query("kind == 'cam'"), document(plain, "scenario")["network"]["v2v_radio"]
    if radio == "802.11p":  # 40 µs of preamble, and symbols of 8 µs with 48 bits
        air_us = 40 + 8 * np.ceil((22 + 8 * (cams.size_bytes + 38)) / 48)
    else:
        air_us = 500 * cams.prbs / 50
    assert figures["cam"]["air_ms"] == pytest.approx(air_us.sum() / 1000, rel=0.15)


def test_so_are_signed_ones_and_unicasts(signed):
    frames = require_all_decoded(signed)
    assert {"0x20", "0x40", "0x41", "0x50"} <= set(frames["geonw.ch.htype"])


def test_a_cam_has_the_place_of_the_front_and_the_speed(plain):
    fields = ["cam.generationDeltaTime", "its.latitude", "its.longitude", "its.speedValue"]
    fields += ["its.headingValue", "cam.stationType", "its.vehicleLengthValue"]
    fields += ["geonw.src_pos.lat", "geonw.src_pos.long"]
    cams = read(plain, "cam", *fields).astype(dict.fromkeys(fields, float))
    for name, own in cams.groupby("tx"):
        truth = table(plain, "vehicles").set_index("vehicle").loc[name]
        own = own[own[fields[0]] > 1000 * truth.time_s.min()]
        middle_m = np.interp(own[fields[0]] / 1000, truth.time_s, truth.x_m)
        x_m, y_m = LOCAL(own["its.longitude"] / 1e7, own["its.latitude"] / 1e7)
        np.testing.assert_allclose(x_m, middle_m + truth.length_m.mean() / 2, atol=0.03)
        np.testing.assert_allclose(y_m, truth.y_m.mean(), atol=0.02)
        x_m, _ = LOCAL(own["geonw.src_pos.long"] / 1e7, own["geonw.src_pos.lat"] / 1e7)
        np.testing.assert_allclose(x_m, middle_m, atol=0.03)
        np.testing.assert_allclose(own["its.speedValue"] / 100, truth.speed_mps.mean(), atol=0.01)
        assert set(own["its.headingValue"]) == {900}
    assert dict(cams[["tx", "cam.stationType"]].values) == {"bus": 6, "car": 5, "far": 5}
    assert set(cams.query("tx == 'bus'")["its.vehicleLengthValue"]) == {120}


def test_a_cam_comes_at_the_first_tenth_of_a_second_after_4_m(plain):
    sent_s = table(plain, "journeys").query("kind == 'cam'").groupby("source").sent_s
    gaps_s = {name: set(times.sort_values().diff().dropna().round(6)) for name, times in sent_s}
    assert gaps_s == {"bus": {0.3}, "car": {0.3}, "far": {0.7}}


def test_the_path_history_leads_back_along_the_road(plain):
    fields = "its.deltaLatitude", "its.deltaLongitude", "its.pathDeltaTime"
    cams = read(plain, "cam", *fields).query("tx == 'car'")
    assert list(cams[fields[0]].notna()[:6]) in ([True, False] * 3, [False, True] * 3)
    _, east, earlier = (np.array(t.split(","), float) for t in cams[list(fields)].dropna().iloc[-1])
    way_m = -east * 1e-7 * 74_625  # A degree of longitude at 48° north
    np.testing.assert_allclose(way_m, 14 * earlier / 100, atol=0.08)
    assert len(way_m) >= 5 and way_m[1:] == pytest.approx(23.8, abs=0.1)


def test_a_certificate_comes_once_a_second_and_with_every_denm(signed):
    fields = "ieee1609dot2.signer", "geonw.ch.plength"
    cams = read(signed, "cam", *fields).query("tx == 'car'")
    added = cams.size_bytes - 10 - 40 - cams["geonw.ch.plength"].astype(int)
    is_full = cams["ieee1609dot2.signer"] == "1"
    assert set(added[is_full]) <= {235, 236} and set(added[~is_full]) <= {93, 94}
    assert np.diff(cams.time_s[is_full]) == pytest.approx(1.2, abs=0.02)  # The first CAM after 1 s
    assert set(read(signed, "denm", *fields)["ieee1609dot2.signer"]) == {"1"}


def test_a_real_car_s_signed_frames_are_read(test_data, tmp_path):
    capture = test_data / "field/its_messages/real_signed_cams.pcapng"
    users = [{"python": f"{USERS}:Replayer", "ids": ["car"], "options": {"capture": str(capture)}}]
    users += [{"python": f"{USERS}:Collector", "ids": ["bus"]}]
    keys = {"its": {"geonetworking": True, "signed": True}, "applications.vehicles": users}
    payloads = table(run_road(tmp_path, **keys, duration_s=2), "heard").payload
    assert [len(payload) for payload in payloads][:2] == [138 - 4, 50 - 4] and len(payloads) == 9
    for payload in payloads:
        assert its.encode(its.decode(payload)) == payload


@pytest.mark.slow
def test_on_a_projected_map_places_and_bearings_are_true_ones(tmp_path):
    case = ROOT / "tests/cases/epsg-projection"
    keys = {"its.cam": True, "trace.pcap": True, "controller.method": "none", "duration_s": 3}
    keys |= {"network.fidelity": "packet", "trace.report": False}
    run = cosim.run(case / "scenario.json", out=tmp_path, overrides=keys)
    location = ElementTree.parse(case / "road.net.xml").find("location").attrib
    offset_m = np.array(location["netOffset"].split(","), float)
    fields = "geonw.src_pos.lat", "geonw.src_pos.long", "geonw.src_pos.hdg", "geonw.src_pos.tst"
    cams = read(run, "cam", *fields).astype(dict.fromkeys(fields, float))
    cams = cams[cams.tx == cams.tx.iloc[0]]
    truth = table(run, "vehicles").query("vehicle == @cams.tx.iloc[0]")
    lat_deg, lon_deg, bearing, time_ms = cams[list(fields)].to_numpy().T / [[1e7], [1e7], [10], [1]]
    _, y_m = pyproj.Proj(location["projParameter"])(lon_deg, lat_deg) + offset_m[:, None]
    np.testing.assert_allclose(y_m, np.interp(time_ms / 1000, truth.time_s, truth.y_m), atol=0.02)
    along_deg = pyproj.Geod(ellps="WGS84").inv(lon_deg[0], lat_deg[0], lon_deg[-1], lat_deg[-1])[0]
    assert bearing == pytest.approx(along_deg % 360, abs=0.1)
    assert abs(along_deg - truth.heading_deg.mean()) > 0.3
