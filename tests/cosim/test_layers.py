"""What import-linter cannot see: the C++, the top of the package, and the architecture's page."""

import configparser
import re
import subprocess
import sys
from dataclasses import asdict

import numpy as np
import pytest
from support import ROOT

import pyrope.motion
import pyrope.parameters
from cosim.base import installed
from cosim.plugins.relay.parameters import Parameters
from cosim.plugins.relay.scoring import time_in_range_s


def test_no_header_of_ours_is_hidden_by_one_of_ns_3_s():
    """Python would read that one, and so lay our objects out wrongly."""
    theirs = {header.name for header in (installed.ns3_folder() / "include/ns3").glob("*.h")}
    assert "node.h" in theirs
    assert not theirs & {header.name for header in ROOT.glob("ns3-modules/**/*.h")}


def test_at_most_six_modules_are_at_the_top():
    assert len(list((ROOT / "cosim").glob("*.py"))) <= 6


@pytest.mark.parametrize(
    ("module", "unknown"),
    [
        ("cosim-bridge", {"rope", "relay", "awareness", "sidelink", "uu"}),
        ("station", {"relay", "sidelink", "uu"}),
        ("relay", {"rope", "sidelink", "uu"}),
        ("sidelink", {"relay", "rope", "gemv"}),
        ("uu", {"relay", "rope", "gemv"}),
        ("radio", {"slot-radio", "sidelink", "uu", "relay"}),
        ("slot-radio", {"sidelink", "lte-v2x", "selection"}),
        ("lte-v2x", {"sidelink", "relay", "selection"}),
        ("selection", {"sidelink", "lte-v2x"}),
        ("geometry", {"gemv"}),
    ],
)
def test_a_module_includes_no_header_of_those_that_it_must_not_know(module, unknown):
    owners = {file.name: file.parts[-3] for file in ROOT.glob("ns3-modules/*/*/*.h")}
    files = [f for part in ("model", "helper") for f in ROOT.glob(f"ns3-modules/{module}/{part}/*")]
    headers = re.findall(r'#include "(?:ns3/)?(.+)"', "".join(file.read_text() for file in files))
    known = {owners.get(header) for header in headers}
    assert module in known and not known & unknown


def test_the_core_has_no_word_of_rope_s():
    theirs = {"rope", "relay", "__pycache__"}
    files = [f for top in ("cosim", "ns3-modules") for f in (ROOT / top).rglob("*.*")]
    core = [file for file in files if not theirs & set(file.relative_to(ROOT).parts)]
    words = re.compile(r"(?<!math\.)lcm|capnet|qualified", re.IGNORECASE)
    assert len(core) > 400 and any(
        words.search(file.read_text()) for file in files if file.suffix == ".h"
    )
    assert not [file for file in core if words.search(file.read_text())]


def test_the_picture_has_the_linters_layers():
    contract = configparser.ConfigParser()
    contract.read(ROOT / ".importlinter")
    rows = contract["importlinter:contract:layers"]["layers"].strip().splitlines()[1:]
    layers = {name: n for n, row in enumerate(reversed(rows)) for name in row.split(" | ")}
    page = (ROOT / "docs/development/architecture.md").read_text()
    drawn = re.findall(r"^ *(\d) │([\w │]+)│", page, re.MULTILINE)
    assert {name: int(n) for n, row in drawn for name in re.findall(r"\w+", row)} == layers


@pytest.mark.parametrize(
    "first", ["import cosim.run.runner", "from cosim.run import clock", "import cosim"]
)
def test_run_stays_a_function_whatever_is_imported_first(first):
    script = (
        f"{first}\nimport cosim, cosim.run.check, inspect\nassert inspect.isfunction(cosim.run)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_scorer_and_the_method_agree_though_they_share_no_code():
    assert asdict(Parameters()) == asdict(pyrope.parameters.Parameters())
    draw = np.random.default_rng(0)
    offsets_m, velocities_mps = draw.normal(0, 200, (500, 2)), draw.normal(0, 10, (500, 2))
    velocities_mps[:20] = 0
    np.testing.assert_allclose(
        time_in_range_s(offsets_m, velocities_mps, np.full(500, 300.0)),
        pyrope.motion.link_duration_s(offsets_m, velocities_mps, 300),
    )
