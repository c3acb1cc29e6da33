"""A key that is left out must mean what it did in a release, or the manual must say so."""

import json
import re

from support import ROOT

DEFAULTS_IN_0_1 = {
    "seed": 1,
    "warmup_s": 300.0,
    "duration_s": 60.0,
    "stall_timeout_s": 60.0,
    "map.grid.width_m": 696.0,
    "map.grid.height_m": 700.0,
    "map.grid.seed": 1,
    "traffic.density": "medium",
    "base_stations.N.height_m": 5.0,
    "channel.frequency_hz": 4e9,
    "channel.loss_model": "ns3::GemvPropagationLossModel",
    "network.fidelity": "packet",
    "network.vehicle_power_dbm": 23.0,
    "network.base_station_power_dbm": 24.0,
    "network.backhaul_ms": 2.0,
    "service.packet_bytes": 300,
    "service.uplink_hz": 10.0,
    "service.downlink_hz": 2.0,
    "service.stream_ratio": 0.0,
    "service.stream_bps": 2e6,
    "service.stream_packet_bytes": 1200,
    "controller.method": "rope",
    "controller.predictor": "capnet",
    "controller.motion": "moda-style",
    "controller.solver": "tora",
    "controller.rss_threshold_dbm": -80.0,
    "controller.hop_limit": 6,
    "training.own_traffic": False,
    "training.duration_s": 150,
    "training.steps": 12000,
    "trace.pcap": False,
    "trace.links": False,
    "trace.topology": True,
    "trace.report": True,
    "applications.vehicles.N.ratio": 1.0,
    "applications.base_stations.N.ratio": 1.0,
    "applications.cloud.N.ratio": 1.0,
}


def test_a_default_differs_from_the_release_only_where_the_changelog_says_so():
    # The page of keys is made from the scenario's model, and another test keeps it current.
    keys = (ROOT / "docs/keys.md").read_text()
    now = dict(re.findall(r"^\| `([\w.]+)` \| `(.*?)` \|", keys, re.MULTILINE))
    changed = {key for key, value in DEFAULTS_IN_0_1.items() if json.loads(now[key]) != value}
    assert changed == {"training.steps", "channel.loss_model"}
    changelog = (ROOT / "CHANGELOG.md").read_text()
    assert all(f"`{key}`" in changelog for key in changed)
