"""The scenario keys that reach into ns-3."""

import pandas as pd
import pytest
import shapely
from support import cosim_command, document, table, write_scene

import cosim

URBAN = "ns3::ThreeGppV2vUrbanPropagationLossModel"
THROUGH_ONE_RELAY = """
import cosim

class Controller:
    falls_back = False

    def start(self, cloud):
        self.cloud = cloud
        cloud.call_at(5_500_000_000, self.plan)

    def plan(self):
        self.cloud.take_reports()
        numbers = {filed.name: number for number, filed in self.cloud.vehicles.items()}
        for name in ("inside", "outside"):
            self.cloud.activate([numbers[name], numbers["relay"], cosim.CLOUD], 6_000_000_000)
"""


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    cars = {"near": (100, 0), "far": (200, 30), "hidden": (100, -100)}
    walls = [shapely.box(80, -60, 120, -40)]
    folder = tmp_path_factory.mktemp("a street with spaces")
    return write_scene(folder, cars, walls=walls, controller={"method": "direct"})


@pytest.mark.slow
def test_the_urban_model_of_tr_37885_takes_its_state_from_the_buildings(street, tmp_path):
    channel = {"loss_model": URBAN, "attributes": {"ShadowingEnabled": False}}
    run = cosim.run(street, out=tmp_path, overrides={"channel": channel, "trace.links": True})
    links = table(run, "links").query("time_s == 6").set_index(["tx", "rx"])
    assert links.rss_dbm["hidden", "near"] == pytest.approx(23 - 111.4191, abs=0.02)  # 5.9 GHz
    assert links.rss_dbm["bs0", "near"] == pytest.approx(24 - 83.1275, abs=0.02)
    assert links.link_class["hidden", "near"] == "NLOSb"


def test_a_radio_is_heard_to_the_end_of_gemv_s_500_m_and_no_further(tmp_path):
    cars = {"inside": (495, 0), "outside": (0, 505)}
    scene = write_scene(tmp_path / "scene", cars, controller={"method": "direct"})
    journeys = table(cosim.run(scene, out=tmp_path / "run"), "journeys")
    delivered = journeys.query("fate == 'delivered'")
    assert "outside" in set(journeys.source)
    assert set(delivered.source) == set(delivered.destination) == {"inside", "cloud"}


@pytest.mark.slow
def test_the_sidelink_too_reaches_500_m_and_no_further(tmp_path):
    cars = {"relay": (100, 0), "inside": (-395, 0), "outside": (-304, 303)}  # 495 and 505 m off
    (tmp_path / "relay.py").write_text(THROUGH_ONE_RELAY)
    scene = write_scene(tmp_path / "scene", cars, controller={"method": str(tmp_path / "relay.py")})
    run = cosim.run(scene, out=tmp_path / "run")
    relayed = table(run, "packets").query("rx == 'relay' and tx != 'bs0'")
    outside = relayed.query("tx == 'outside'")
    assert (set(outside.kind), set(outside.outcome)) == ({"link_setup"}, {"out_of_range"})
    assert "no_link" in set(table(run, "journeys").query("source == 'outside'").fate)
    assert "delivered" in set(relayed.query("tx == 'inside' and kind == 'service'").outcome)


@pytest.mark.parametrize(
    ("x_m", "range_m", "warns"), [(310, 300, True), (310, 1000, False), (400, 300, False)]
)
@pytest.mark.slow
def test_a_range_that_silences_a_decodable_link_gets_a_caution(tmp_path, x_m, range_m, warns):
    """Behind a wall the downlink has -92.7 dBm at 310 m and -95.9 at 400, and needs -94.4."""
    scene = write_scene(
        tmp_path,
        {"near": (x_m - 100, 0), "far": (x_m, 0)},
        walls=[shapely.box(50, -20, 70, 20)] if x_m < 400 else [shapely.box(350, -20, 370, 20)],
        controller={"method": "direct"},
    )
    overrides = {"channel.attributes.NlosbRange": range_m, "duration_s": 1}
    run = cosim.run(scene, out=tmp_path / "run", overrides=overrides)
    told = [text for text in document(run, "manifest")["cautions"] if "NlosbRange" in text]
    assert len(told) == warns
    assert all("left 50.0 % of the vehicles with no base station. " in text for text in told)


@pytest.mark.slow
def test_a_random_model_gives_one_channel_whatever_is_sent(street, tmp_path):
    keys = {"channel": {"loss_model": URBAN}, "trace.links": True, "seed": 5}
    runs = [
        cosim.run(street, out=tmp_path / name, overrides=keys | change)
        for name, change in {"a": {}, "b": {"network.fidelity": "link"}, "c": {"seed": 6}}.items()
    ]
    first, same, other = (table(run, "links") for run in runs)
    pd.testing.assert_frame_equal(first, same, check_exact=True)
    assert (first.rss_dbm != other.rss_dbm).all()


@pytest.mark.parametrize("fidelity", ["packet", pytest.param("link", marks=pytest.mark.slow)])
def test_a_base_station_goes_off_at_its_time(street, tmp_path, fidelity):
    stations = [{"x_m": 90, "y_m": 10, "off_at_s": 6.5}, {"x_m": 0, "y_m": 0}]
    overrides = {"base_stations": stations, "network.fidelity": fidelity, "trace.links": True}
    run = cosim.run(street, out=tmp_path, overrides=overrides)
    paths = table(run, "paths").query("vehicle == 'near'")
    assert [path[-1] for path in paths.path] == ["bs0", "bs1", "bs1", "bs1"]
    assert table(run, "links").query("tx == 'bs0'").time_s.max() == 6
    if fidelity == "packet":
        packets = table(run, "packets").query(
            "tx == 'bs0' or (rx == 'bs0' and outcome == 'delivered')"
        )
        assert 6.3 < packets.time_s.max() < 6.5


@pytest.mark.slow
def test_radio_attributes_and_the_backhaul_change_the_latency(street, tmp_path):
    def uplink_ms(name, overrides):
        run = cosim.run(
            street, out=tmp_path / name, overrides=overrides | {"service.uplink_hz": 37}
        )
        return table(run, "journeys").query("source == 'near'").latency_ms.mean()

    # Half the request period, a turn of the pattern for each of two grants, 13 symbols, backhaul.
    assert uplink_ms("default", {}) == pytest.approx(2.5 + 5 + 0.464 + 2, abs=0.1)
    slower = {"network.attributes.ns3::UuChannel::RequestPeriod": 20, "network.backhaul_ms": 7}
    assert uplink_ms("slower", slower) == pytest.approx(5 + 5 + 0.464 + 7, abs=0.3)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (
            "channel.loss_model",
            "ns3::FrisPropagationLossModel",
            "is ns3::FriisPropagationLossModel",
        ),
        ("channel.attributes.SmalScale", False, "nearest valid name is SmallScale"),
        ("channel.attributes.MaxCover", 2, "MaxCover: should be a number .*0.01:1"),
        ("network.attributes.ns3::SidelinkNetDevice::DataWindow", 5, 'a time such as "5ms"'),
        ("network.attributes.ns3::SidelinkNetDevice::Mcs", 29, "0:28"),
        ("network.attributes.ns3::SlotNetDevice::TxPower", 10, "network.vehicle_power_dbm"),
        ("network.attributes.ns3::UuChannel::TddPattern", "DDX", "needs a D and a U"),
    ],
)
@pytest.mark.slow
def test_a_wrong_ns3_setting_is_refused_before_the_run(street, tmp_path, key, value, message):
    with pytest.raises(cosim.InputError, match=f"scene.json: .*{message}"):
        cosim.run(street, out=tmp_path / "run", overrides={key: value})
    assert not (tmp_path / "run").exists()


def test_attributes_are_listed_with_defaults_that_can_be_given_back():
    listed = cosim_command("attributes", "sidelinknet").stdout
    assert "ns3::SidelinkNetDevice, a kind of" in listed and "  DataWindow = 16ms: " in listed
    assert "UuChannel" not in listed
