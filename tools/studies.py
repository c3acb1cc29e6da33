"""Runs the sweeps behind the tables of the results pages, each into a folder of its name.

python tools/studies.py --manhattan manhattan.osm.gz --helsinki Helsinki.osm.pbf [NAME]...
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from cosim.base import installed

Keys = dict[str, Any]


class Study(NamedTuple):
    """A shipped sweep, with what `--set` changes in it."""

    sweep: str
    changes: Keys
    city: str | None = "manhattan"


def _vary(sweep: str, grid: Keys, changes: Keys, city: str | None = "manhattan") -> Study:
    """With this grid in place of the sweep's own."""
    return Study(sweep, {"grid": grid, "figures": None, "compare": None} | changes, city)


def _attribute(name: str) -> str:
    return f"network.attributes.ns3::{name}"


def _without(*ideas: str) -> Keys:
    return {"controller.options": [{}, *({"without": [idea]} for idea in ideas)]}


def _ablate(*ideas: str, city: str | None = "manhattan", **changes: Any) -> Study:
    return Study("plus-ideas", {"grid": _without(*ideas)} | changes, city)


def _read_shipped(name: str) -> Any:
    return json.loads((installed.built_folder() / "scenarios" / f"{name}.json").read_bytes())


METHOD, DENSITY, UPLINK = "controller.method", "traffic.density", "service.uplink_hz"
THRESHOLD = "controller.rss_threshold_dbm"
SHADOWING = {"channel.attributes": [{}, {"DecorrelationDistance": 10}]}
CORRELATED = {"channel.attributes.DecorrelationDistance": 10}
FAR_BEHIND_BUILDINGS = {"channel.attributes.NlosbRange": 1000}
MEASURED_LATENCY = {_attribute("UuChannel::RequestPeriod"): 20, "network.backhaul_ms": 3}
CHECKED = {METHOD: ["rope", "rope-minus"]}
PAPER = {METHOD: ["rope", "rope-minus", "car", "direct"], DENSITY: ["low", "medium", "high"]}
AT_20_HZ = {UPLINK: 20}
UNRELIABLE: list[Keys] = [
    {"ns3::SlotNetDevice::MaxRlcRetransmissions": 0},
    {"ns3::RopeOrderSender::Spacing": "0s", "ns3::RopeOrderSender::MaxAttempts": 1},
    {"ns3::UuBaseStationNetDevice::ControlMcs": 28, "ns3::SidelinkNetDevice::ControlMcs": 28},
    {"ns3::RelayEndpoint::ControlRelayThreshold": -1000},
]
ALL_UNRELIABLE = {name: value for part in UNRELIABLE for name, value in part.items()}
TOLD_LOADS = {_attribute("RelayNetDevice::LoadBias"): 20, "controller.options.threshold_dbm": -78}
LIFETIME = _attribute("SlotNetDevice::PacketLifetime")
GENERATED = {
    "map": {"grid": {"width_m": 696, "height_m": 700, "seed": 1}},
    "base_stations": _read_shipped("manhattan")["base_stations"],
    "seeds": [1, 2, 3, 4, 5, 6],
}
HELSINKI = {k: v for k, v in _read_shipped("helsinki-services")["set"].items() if k != "map"}

STUDIES = {
    # paper.md
    "paper": Study("paper", {}),
    "paper-seeds": _vary("paper", PAPER, {"seeds": [4, 5]}),
    "paper-correlated": _vary("paper", PAPER, CORRELATED | {"seeds": [1, 2, 3, 4, 5]}),
    "car": _vary(
        "paper",
        {"controller.options": [{"tie_break": "hops"}, {"horizon_s": 30}]},
        {METHOD: "car", "seeds": [1, 2, 3, 4, 5]},
    ),
    # results.md
    "paper-packets": Study("paper-packets", {}),
    "grants": _vary(
        "channels",
        {METHOD: ["reactive", "rope", "rope-sight"]},
        {_attribute("SidelinkNetDevice::SemiPersistent"): False},
    ),
    "checks-latency": _vary("paper-packets", CHECKED | SHADOWING, MEASURED_LATENCY),
    "checks-high": _vary("channels", CHECKED | SHADOWING, {DENSITY: "high"}),
    "checks-high-latency": _vary("channels", CHECKED, MEASURED_LATENCY | {DENSITY: "high"}),
    "control": _vary("channels", {"network.attributes": UNRELIABLE}, {}),
    "control-late": _vary(
        "channels",
        {"network.attributes": [{}, ALL_UNRELIABLE]},
        {"controller.options.orders_ahead": False},
    ),
    "load": Study("load", {}),
    "load-no-threshold": _vary(
        "load", {"controller.options.threshold_dbm": [-200]}, AT_20_HZ | {METHOD: "reactive"}
    ),
    "load-free-hops": _vary(
        "load", {_attribute("RelayNetDevice::HopCost"): [0]}, AT_20_HZ | {METHOD: "reactive"}
    ),
    "plus-packets": Study("plus-packets", {}),
    "helsinki": _vary(
        "channels",
        {METHOD: ["direct", "reactive", "rope-minus", "rope", "rope-sight"]},
        HELSINKI | {"map": {}},
        "helsinki",
    ),
    "channels": Study("channels", {}),
    "range": _vary(
        "channels", {METHOD: ["direct", "reactive", "rope", "rope-sight"]}, FAR_BEHIND_BUILDINGS
    ),
    "range-load": _vary(
        "load",
        {
            METHOD: ["direct", "reactive", "rope-sight"],
            "channel.attributes": [{"NlosbRange": 1000}, {"DecorrelationDistance": 10}],
        },
        AT_20_HZ,
    ),
    # rope-sight.md
    "plus-links": Study("plus-links", {}),
    "sight-load": _vary(
        "load",
        {"controller.options.without": [["sight"], ["airtime"], ["fallback"]]},
        AT_20_HZ | {METHOD: "rope-sight"},
    ),
    "sight-threshold": _vary(
        "load",
        {_attribute("RelayNetDevice::RemoteThreshold"): [-74]},
        AT_20_HZ | {METHOD: "rope-sight"},
    ),
    "sight-outage": _vary(
        "plus-packets",
        {"controller.options.without": [["fallback"], ["silent-cells"]]},
        {"scenario": "outage", METHOD: "rope-sight"},
    ),
    # worth.md
    "worth": Study("worth", {}),
    "three-services": Study("three-services", {}),
    "realistic-rope": _vary("three-services", {METHOD: ["rope"]}, {"scenario": "realistic"}),
    "busier": _vary("three-services", {UPLINK: [52.63158]}, {"scenario": "busy"}),
    "helsinki-services": Study("helsinki-services", {}, "helsinki"),
    "helsinki-rope": _vary("helsinki-services", {METHOD: ["rope"]}, {}, "helsinki"),
    "helsinki-busier": _vary("helsinki-services", {UPLINK: [76.92308]}, {}, "helsinki"),
    "plus-ideas": Study("plus-ideas", {}),
    "thinning": Study(
        "plus-ideas", {"grid": _without("thinning") | {UPLINK: [52.63158, 83.33333]}}
    ),
    "fallback": Study("plus-ideas", {"grid": _without("fallback"), UPLINK: 10}),
    "cell-off": _ablate(
        "memory",
        "cell-loads",
        city=None,
        **GENERATED | {"base_stations.0.off_at_s": 0, UPLINK: 55.55556},
    ),
    "backup-generated": _ablate(
        "backup", city=None, scenario="deadline", duration_s=30, **GENERATED
    ),
    "backup": _vary(
        "three-services", {"controller.options.without": [["backup"]]}, {"scenario": "deadline"}
    ),
    "told-loads": _vary("worth", {LIFETIME: ["300ms", "60ms"]}, TOLD_LOADS | {METHOD: "reactive"}),
    "lifetime": _vary("worth", {LIFETIME: ["60ms"]}, {}),
    "broken-share": _vary(
        "worth", {_attribute("RelayNetDevice::BrokenShare"): [0]}, {METHOD: "reactive"}
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(STUDIES)}")
    parser.add_argument("--manhattan", type=Path, required=True)
    parser.add_argument("--helsinki", type=Path, required=True)
    parser.add_argument("--out", type=Path, default=Path("runs/studies"))
    parser.add_argument("--workers", default=None)
    given = parser.parse_args()
    if unknown := set(given.names) - STUDIES.keys():
        parser.error(f"there is no study {min(unknown)}. Give some of {', '.join(STUDIES)}.")
    for name in given.names or STUDIES:
        sweep, changes, city = STUDIES[name]
        keys = changes | ({"map.osm": str(getattr(given, city).absolute())} if city else {})
        command = [sys.executable, "-m", "cosim", "sweep", sweep, "--out", str(given.out / name)]
        command += ["--workers", given.workers] if given.workers else []
        for key, value in keys.items():
            command += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        if subprocess.run(command, check=False).returncode:
            sys.exit(f"The study {name} failed.")


if __name__ == "__main__":
    main()
