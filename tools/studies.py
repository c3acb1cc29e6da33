"""Runs the sweeps behind the tables of the results pages, each into a folder of its name.

python tools/studies.py --manhattan manhattan.osm.gz [NAME]...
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
    is_on_manhattan: bool = True
    """The real one."""


def _vary(sweep: str, grid: Keys, changes: Keys, is_on_manhattan: bool = True) -> Study:
    """With this grid in place of the sweep's own."""
    return Study(sweep, {"grid": grid, "figures": None, "compare": None} | changes, is_on_manhattan)


def _attribute(name: str) -> str:
    return f"network.attributes.ns3::{name}"


def _read_grid(sweep: str) -> Any:
    return json.loads((installed.built_folder() / "scenarios" / f"{sweep}.json").read_bytes())[
        "grid"
    ]


METHOD, DENSITY = "controller.method", "traffic.density"
PAPER = {METHOD: ["rope", "rope-minus", "car", "direct"], DENSITY: ["low", "medium", "high"]}
FIVE_SEEDS = {"seeds": [1, 2, 3, 4, 5]}
TOLD_LOADS = {_attribute("RelayNetDevice::LoadBias"): 20, "controller.options.threshold_dbm": -78}
LIFETIME = _attribute("SlotNetDevice::PacketLifetime")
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
WITHOUT_MODELS = ["reactive", "direct", "rope-plus"]
IDEAS = [{"without": [idea]} for idea in ("balance", "interference", "lcms", "thinning")]
MAIN_JOB = {"scenario": "manhattan", "duration_s": 20, "seeds": [1, 2, 3]}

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
    "methods": _vary("channels", {METHOD: _read_grid("channels")[METHOD]}, {}),
    "channels": Study("channels", {"grid": _read_grid("channels") | {METHOD: WITHOUT_MODELS}}),
    "plus-links": _vary("plus-links", {METHOD: ["rope-plus", "rope", "oracle"]}, {}),
    # worth.md
    "worth": Study("worth", {"seeds": [11, 12, 13]}),
    "three-services": Study("three-services", {"duration_s": 20}),
    "plus-ideas": Study("plus-ideas", {"grid": {"controller.options": [{}, *IDEAS]}}),
    "plain-baseline": _vary("worth", {METHOD: ["reactive"]}, {}),
    "told-loads": _vary("worth", {LIFETIME: ["300ms", "60ms"]}, TOLD_LOADS | {METHOD: "reactive"}),
    "lifetime": _vary("worth", {LIFETIME: ["60ms"]}, {}),
    # defaults.md
    "radio-defaults": _vary("channels", {"network.attributes": OTHER_RADIOS}, MAIN_JOB, False),
    "channel-defaults": _vary("channels", {"channel": OTHER_CHANNELS}, MAIN_JOB, False),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(STUDIES)}")
    parser.add_argument("--manhattan", type=Path, required=True)
    parser.add_argument("--out", type=Path, default=Path("runs/studies"))
    parser.add_argument("--workers", default=None)
    given = parser.parse_args()
    if unknown := set(given.names) - STUDIES.keys():
        parser.error(f"there is no study {min(unknown)}. Give some of {', '.join(STUDIES)}.")
    for name in given.names or STUDIES:
        sweep, changes, is_on_manhattan = STUDIES[name]
        keys = changes | ({"map.osm": str(given.manhattan.absolute())} if is_on_manhattan else {})
        command = [sys.executable, "-m", "cosim", "sweep", sweep, "--out", str(given.out / name)]
        command += ["--workers", given.workers] if given.workers else []
        for key, value in keys.items():
            command += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
        if subprocess.run(command, check=False).returncode:
            sys.exit(f"The study {name} failed.")


if __name__ == "__main__":
    main()
