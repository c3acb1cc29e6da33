"""The core in an installation that lacks ROPE and relaying, in Python and in C++."""

import shutil
from importlib import metadata

import pandas as pd
import pytest
from support import ROOT, cosim_command, document, set_options, table

from cosim.base import installed

WITHOUT_THE_CHECKOUT = """import sys
sys.meta_path[:] = [each for each in sys.meta_path if "ScikitBuild" not in type(each).__name__]"""


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    site = tmp_path_factory.mktemp("core")
    shutil.copytree(ROOT / "cosim", site / "cosim", ignore=shutil.ignore_patterns("rope", "relay"))
    headers = [h.name for m in ("rope", "relay") for h in ROOT.glob(f"ns3-modules/{m}/*/*.h")]
    absent = shutil.ignore_patterns("*-rope.so", "*-relay.so", *headers)
    shutil.copytree(installed.built_folder(), site / "cosim/_installed", ignore=absent)
    (site / "ns3").symlink_to(installed.ns3_folder())
    (site / "rope_cosim-0.dist-info").mkdir()
    facts = metadata.distribution(installed.DISTRIBUTION).read_text("METADATA")
    (site / "rope_cosim-0.dist-info/METADATA").write_text(facts)
    (site / "pyrope.py").write_text("raise ImportError('absent')")
    (site / "sitecustomize.py").write_text(WITHOUT_THE_CHECKOUT)
    return site


def test_it_offers_nothing_of_theirs(core, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(core))
    offered = cosim_command("schema", cwd=tmp_path).stdout.lower()
    offered += cosim_command("--help", cwd=tmp_path).stdout.lower()
    assert "beacons" in offered and "sweep" in offered
    assert not [word for word in ("lcm", "capnet", "qualif", "uplink_hz") if word in offered]
    refused = cosim_command("run", "highway", "--set", "controller.method=rope", cwd=tmp_path)
    assert refused.returncode == 2 and "controller.method" in refused.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "keys", "own_table"),
    [
        ("highway", {"warmup_s": 1, "duration_s": 1}, "reception"),
        (ROOT / "examples/platoon/scenario.json", {"duration_s": 3}, "platoon"),
    ],
)
def test_it_gives_what_the_whole_gives(core, tmp_path, monkeypatch, scenario, keys, own_table):
    for name in ("whole", "alone"):
        done = cosim_command("run", scenario, *set_options(keys), "--out", name, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        monkeypatch.setenv("PYTHONPATH", str(core))
    whole, alone = tmp_path / "whole", tmp_path / "alone"
    assert "service" in document(whole, "scenario") and "service" not in document(alone, "scenario")
    kind = "beacons" if scenario == "highway" else "broadcasts"
    assert document(alone, "summary")[kind]["prr"] > 0.5
    assert (alone / "report.html").exists()
    for name in ("vehicles", "journeys", "packets", own_table):
        pd.testing.assert_frame_equal(table(whole, name), table(alone, name), check_exact=True)
