"""A setting that would have no effect is refused."""

import json

import pytest
from support import ROOT

from cosim import InputError
from cosim.scenario.idle_settings import find_idle_settings
from cosim.scenario.loading import load_scenario
from cosim.sweep.plan import load_plan

DIRECT, LINK = {"controller.method": "direct"}, {"network.fidelity": "link"}
OWN_TRAFFIC = {"map": {"sumo_config": str(ROOT / "examples/platoon/road.sumocfg")}}
ATTRIBUTES = "network.attributes.ns3::"
IDLE = [
    ("controller.model", str(ROOT), DIRECT),
    ("controller.predictor", "knn", {"controller.method": "reactive"}),
    ("controller.on_board", False, {"controller.method": "reactive"}),
    ("controller.on_board", False, LINK),
    ("controller.mending", "published", {"controller.method": "rope-minus"}),
    ("controller.enough_db", 9, {"controller.method": "rope-plus"}),
    ("controller.motion", "constant-velocity", {"base_stations": []}),
    ("controller.solver", "exact", {"controller.method": "car"}),
    ("controller.compute_ms", 5, {"controller.method": "reactive"}),
    ("service.uplink_hz", 20, LINK),
    ("service.packet_bytes", 20, {"service.uplink_hz": 0, "service.downlink_hz": 0}),
    ("service.stream_bps", 1e6, {}),
    ("network.v2v_radio", "802.11p", LINK),
    ("network.routing", "aodv", LINK),
    ("network.backhaul_ms", 0, LINK),
    ("network.reuse_nodes", True, {"network.routing": "olsr"}),
    ("network.reuse_nodes", False, {}),
    ("network.base_station_power_dbm", 40, {"base_stations": []}),
    ("trace.pcap", True, LINK),
    ("trace.reception.range_m", 500, {}),
    ("trace.message_kinds", {"cam": 9000}, {}),
    ("beacons.pattern", "etsi-cam", {"beacons.hz": 0}),
    ("beacons.packet_bytes", 100, {"beacons.hz": 0}),
    ("errors.position_correlation_s", 1, {}),
    ("traffic.left_hand", True, OWN_TRAFFIC),
    ("traffic.density", "high", OWN_TRAFFIC | DIRECT),
    ("traffic.density", "high", {"map": {"highway": {}}}),
    ("map.overpass_url", "http://127.0.0.1/api", {}),
    (f"{ATTRIBUTES}SidelinkNetDevice::Mcs", 3, {"network.v2v_radio": "802.11p"}),
    (f"{ATTRIBUTES}WifiPhy::TxPowerStart", 3, {"network.v2v_radio": "802.11p"}),
    (f"{ATTRIBUTES}ItsG5NetDevice::DataRate", 12, {}),
    (f"{ATTRIBUTES}UuChannel::Prbs", 20, LINK),
    (f"{ATTRIBUTES}aodv::RoutingProtocol::EnableHello", False, {"network.routing": "olsr"}),
    (f"{ATTRIBUTES}RopeOrderSender::MaxAttempts", 2, DIRECT),
]


def save(file, content):
    file.write_text(json.dumps(content))
    return file


@pytest.mark.parametrize(("key", "value", "around"), IDLE)
def test_it_is_refused_by_its_name_in_a_file_and_in_set(tmp_path, key, value, around):
    with pytest.raises(InputError, match=f"a.json: {key} has no effect, as .* Leave it out"):
        load_scenario(save(tmp_path / "a.json", around | {key: value}), {})
    with pytest.raises(InputError, match=f"b.json with --set: {key} has no effect"):
        load_scenario(save(tmp_path / "b.json", around), {key: value})


@pytest.mark.parametrize(("key", "value", "around"), IDLE)
def test_a_scenario_of_a_release_opens_without_it(tmp_path, key, value, around):
    loaded = load_scenario(
        save(tmp_path / "a.json", around | {key: value, "format_version": 1}), {}
    )
    assert list(loaded.left_out) == [key]
    assert loaded.scenario == load_scenario(save(tmp_path / "b.json", around), {}).scenario


def test_one_that_a_later_set_idles_is_left_out_so_that_the_stored_scenario_runs():
    loaded = load_scenario("realistic", {"controller.method": "reactive"})
    assert list(loaded.left_out) == ["controller.compute_ms"]
    assert not find_idle_settings(loaded.scenario)
    assert load_scenario("highway", {"controller.predictor": "knn"}, is_for_run=False)


@pytest.mark.slow
def test_a_sweep_needs_it_to_have_an_effect_in_some_run(tmp_path):
    def plan(*methods):
        grid = {"controller.method": methods, "controller.predictor": ["capnet", "knn"]}
        sweep = {"scenario": "manhattan", "grid": grid, "seeds": [1]}
        return load_plan(str(save(tmp_path / "s.json", sweep)), {})

    predictors = [p.loaded.scenario.controller.predictor for p in plan("rope", "direct").points]
    assert predictors == ["capnet", "knn", "capnet", "capnet"]
    with pytest.raises(InputError, match=r"s.json: controller.predictor has no effect"):
        plan("reactive", "direct")


@pytest.mark.parametrize(
    "file", sorted([*ROOT.glob("scenarios/*.json"), *ROOT.glob("examples/*/s*.json")]), ids=str
)
def test_nothing_that_is_shipped_has_one(file):
    content = json.loads(file.read_text())
    if (file.parent / "pyproject.toml").exists():
        pytest.skip("it needs a package of its own")
    assert not (
        load_plan(str(file), {}).notes
        if "scenario" in content
        else load_scenario(file, {}).left_out
    )
