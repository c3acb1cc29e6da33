"""A sweep, and the cache, must not pass off what other code made as current."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from support import COSIM, ROOT, driving, table, write_road

from cosim.base import code_hashes
from cosim.base.installed import library_name
from cosim.rope.training import code_inputs
from cosim.scenario.keys import Channel

WARDEN = """
from pathlib import Path

class Warden:
    def start(self, cloud):
        from limits.town import SPEED_MPS
        share = float(Path({share_file!r}).read_text())
        order = lambda: cloud.set_speed(min(cloud.vehicles), share * SPEED_MPS * 1)
        cloud.call_at(3_500_000_000, order)
"""


def write_study(folder, method):
    write_road(folder, [driving("a", 10)], duration_s=1, controller={"method": method}, warmup_s=3)
    (folder / "sweep.json").write_text(json.dumps({"scenario": "road.json", "seeds": [1]}))
    (folder / "limits").mkdir()
    (folder / "limits/town.py").write_text("SPEED_MPS = 8\n")
    (folder / "share.txt").write_text("1")
    (folder / "warden.py").write_text(WARDEN.format(share_file=str(folder / "share.txt")))


def sweep(folder):
    """How many runs were done, and the speed that the run in the table was told."""
    command = [*COSIM, "sweep", "sweep.json", "--workers", "0", "--out", "out"]
    no_bytecode = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}  # It goes by whole seconds
    done = subprocess.run(command, cwd=folder, env=no_bytecode, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (run,) = table(folder / "out", "runs").folder
    return int("1 of 1 runs to do" in done.stderr), table(
        folder / "out" / run, "commands"
    ).speed_mps[0]


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_a_run_is_done_again_after_an_edit_of_whatever_its_controller_read(tmp_path):
    write_study(tmp_path, "warden:Warden")
    assert [sweep(tmp_path), sweep(tmp_path)] == [(1, 8), (0, 8)]
    edit(tmp_path / "limits/town.py", "8", "6")
    assert sweep(tmp_path) == (1, 6)
    edit(tmp_path / "share.txt", "1", "0.5")
    assert sweep(tmp_path) == (1, 3)
    edit(tmp_path / "warden.py", "* 1", "* 3")
    assert sweep(tmp_path) == (1, 9)
    assert len(list(tmp_path.glob("out/*/*/summary.json"))) == 4  # None is lost


@pytest.mark.slow
def test_that_holds_for_a_file_that_the_sweep_carries(tmp_path):
    write_study(tmp_path, "warden.py")
    assert sweep(tmp_path) == (1, 8)
    edit(tmp_path / "share.txt", "1", "0.5")
    assert sweep(tmp_path) == (1, 4)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of our source and our libraries, which code_hashes takes for the real ones."""
    for name in ("cosim", "pyrope", "ns3-modules"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "CMakeLists.txt", tmp_path)
    (tmp_path / "lib").mkdir()
    for library in code_hashes._libraries():
        shutil.copy(library, tmp_path / "lib")
    monkeypatch.setattr(code_hashes, "_ROOT", tmp_path)
    monkeypatch.setattr(code_hashes, "_libraries", lambda: list(tmp_path.glob("lib/*")))
    forget_hashes()
    yield tmp_path
    forget_hashes()


def forget_hashes():
    code_hashes.hash_python.cache_clear()
    code_hashes.hash_libraries.cache_clear()


@pytest.mark.parametrize(
    ("file", "outdated"),
    [
        ("cosim/rope/controllers/rope.py", {"runs"}),
        ("pyrope/mending.py", {"runs"}),
        (f"lib/{library_name('sidelink')}", {"runs"}),
        (f"lib/{library_name('rain')}", {"runs"}),
        (f"lib/{library_name('gemv')}", {"runs", "data"}),
        (f"lib/{library_name('geometry')}", {"runs", "data"}),
        ("pyrope/capnet/networks.py", {"runs", "models"}),
        ("cosim/rope/paper/drawing.py", set()),
    ],
)
def test_an_edit_of_our_own_code_outdates_just_what_rests_on_it(checkout, file, outdated):
    def digests():
        return {
            "runs": [code_hashes.hash_python_of_runs(), code_hashes.hash_libraries()],
            "data": code_inputs.of_collecting(Channel()),
            "models": code_inputs.of_training(),
        }

    before = digests()
    with (checkout / file).open("ab") as stream:
        stream.write(b"\n")
    forget_hashes()
    assert {name for name, digest in digests().items() if digest != before[name]} == outdated


def test_a_sweep_names_its_runs_by_our_code(tmp_path):
    write_study(tmp_path, "direct")
    script = """
import sys
from cosim.base import code_hashes
if sys.argv[1]:
    setattr(code_hashes, sys.argv[1], lambda: "edited")
from cosim.base.progress import Progress
from cosim.sweep.jobs import Preparer
from cosim.sweep.plan import load_plan
print(Preparer(Progress(shown=False)).identify(load_plan("sweep.json", {}).points[0]).name)
"""
    names = [
        subprocess.check_output([sys.executable, "-c", script, edited], cwd=tmp_path)
        for edited in ("", "", "hash_python_of_runs", "hash_libraries")
    ]
    assert names[0] == names[1] and len(set(names)) == 3


def test_an_edit_of_a_module_that_was_not_built_gets_a_caution(checkout):
    later_s = max(file.stat().st_mtime for file in checkout.glob("lib/*")) + 5
    os.utime(checkout / "ns3-modules/uu/test/uu-test-suite.cc", (later_s, later_s))
    assert not list(code_hashes.find_cautions())
    os.utime(checkout / "ns3-modules/uu/model/uu-channel.cc", (later_s, later_s))
    (caution,) = code_hashes.find_cautions()
    assert "ns3-modules/uu/model/uu-channel.cc" in caution and "make install" in caution
