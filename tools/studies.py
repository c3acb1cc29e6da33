"""Runs the sweeps behind the tables of the results pages, each into a folder of its name.

python tools/studies.py --manhattan manhattan.osm.gz [NAME]...
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

Keys = dict[str, Any]


class Study(NamedTuple):
    """A shipped sweep, with what `--set` changes in it."""

    sweep: str
    changes: Keys
    city: str | None = "manhattan"
    """The real one that it needs."""


def _vary(sweep: str, grid: Keys, changes: Keys, city: str | None = "manhattan") -> Study:
    """With this grid in place of the sweep's own."""
    return Study(sweep, {"grid": grid, "figures": None, "compare": None} | changes, city)


def _leave_out(ideas: list[str], changes: Keys) -> Study:
    grid = {OPTIONS: [{}, *({"without": [idea]} for idea in ideas)]}
    return _vary("worth", grid, {"scenario": "busy", "compare": OPTIONS} | changes)


def _attribute(name: str) -> str:
    return f"network.attributes.ns3::{name}"


METHOD, DENSITY = "controller.method", "traffic.density"
PAPER = {METHOD: ["rope", "rope-minus", "car", "direct"], DENSITY: ["low", "medium", "high"]}
FIVE_SEEDS = {"seeds": [1, 2, 3, 4, 5]}
OPTIONS, UPLINK = "controller.options", "service.uplink_hz"
OTHER_RADIOS: list[Keys] = [
    {},
    {"ns3::SlotChannel::ImplementationLoss": 2.7},
    {"ns3::SidelinkNetDevice::ReserveRetransmission": False},
    {"ns3::StationNetDevice::LinkSetup": False},
    {"ns3::UuChannel::RequestPeriod": 5},
    {"ns3::UuBaseStationNetDevice::RequestGrant": 400},
    {"ns3::UuTerminalNetDevice::ReportDelay": "0ms"},
    {"ns3::UuBaseStationNetDevice::ControlElements": 0},
]
OTHER_CHANNELS: list[Keys] = [
    {"loss_model": "ns3::GemvPropagationLossModel"},
    {"sidelink_frequency_hz": 4e9},
]
MAIN_JOB = {"scenario": "manhattan", "duration_s": 10, "seeds": [1, 2, 3]}
MAIN_JOB_UNSEEN = {"scenario": "manhattan", "duration_s": 15}
ROPES: list[Keys] = [
    {"method": "rope"},
    {"method": "reactive"},
    {"method": "direct"},
    {"method": "rope-minus"},
    {"method": "rope", "candidates": "top"},
    {"method": "rope", "candidates": "top", "mending": "published"},
    {"method": "rope", "enough_db": 70, "planned_hops": 5},
    {"method": "rope", "on_board": False},
]
OTHER_REACTIVE = {
    f"{OPTIONS}.threshold_dbm": -74,
    _attribute("RelayNetDevice::RelayGain"): 7,
    _attribute("RelayNetDevice::HopCost"): 11,
    _attribute("RelayNetDevice::SolicitInterval"): "700ms",
}

STUDIES = {
    # paper.md
    "paper": Study("paper", {}),
    "paper-seeds": _vary("paper", PAPER, {"seeds": [4, 5]}),
    "paper-correlated": _vary(
        "paper", PAPER, {"channel.attributes.DecorrelationDistance": 10} | FIVE_SEEDS
    ),
    "car": _vary(
        "paper",
        {"controller.options": [{"horizon_s": 30}]},
        {METHOD: "car"} | FIVE_SEEDS,
    ),
    # results.md
    "ropes": _vary(
        "channels", {"controller": ROPES}, MAIN_JOB_UNSEEN | {"compare": "controller"}, None
    ),
    "eager": _vary("channels", {METHOD: ["reactive"]}, MAIN_JOB_UNSEEN | OTHER_REACTIVE, None),
    # worth.md
    "worth-manhattan": Study(
        "worth", {"scenario": "busy", f"grid.{UPLINK}": [10, 25, 40, 50, 62.5]}
    ),
    "worth-helsinki": Study(
        "worth",
        {"scenario": "helsinki", f"grid.{UPLINK}": [10, 40, 62.5, 1000 / 13, 100, 125]},
        "helsinki",
    ),
    "parts": _leave_out(["capnet", "lcms"], {UPLINK: 40, "seeds": [*range(11, 21)]}),
    "narrow-cells": _leave_out(["cell-loads"], {UPLINK: 25, _attribute("UuChannel::Prbs"): 24}),
    "prices": _leave_out(["balance", "interference", "cell-loads", "lookahead"], {UPLINK: 50}),
    "downlink": _leave_out(["downlink"], {UPLINK: 2, "service.downlink_hz": 62.5}),
    # defaults.md
    "radio-defaults": _vary("channels", {"network.attributes": OTHER_RADIOS}, MAIN_JOB, None),
    "channel-defaults": _vary("channels", {"channel": OTHER_CHANNELS}, MAIN_JOB, None),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(STUDIES)}")
    parser.add_argument("--manhattan", type=Path, help="an OSM extract, in place of the download")
    parser.add_argument("--helsinki", type=Path, help="the same")
    parser.add_argument("--out", type=Path, default=Path("runs/studies"))
    parser.add_argument("--workers", default=None)
    given = parser.parse_args()
    if unknown := set(given.names) - STUDIES.keys():
        parser.error(f"there is no study {min(unknown)}. Give some of {', '.join(STUDIES)}.")
    for name in given.names or STUDIES:
        sweep, changes, city = STUDIES[name]
        extract = city and getattr(given, city)
        keys = changes | ({"map.osm": str(extract.absolute())} if extract else {})
        command = [sys.executable, "-m", "cosim", "sweep", sweep, "--out", str(given.out / name)]
        command += ["--workers", given.workers] if given.workers else []
        for key, value in keys.items():
            command += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        if subprocess.run(command, check=False).returncode:
            sys.exit(f"The study {name} failed.")


if __name__ == "__main__":
    main()
