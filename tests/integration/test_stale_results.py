"""A sweep, and the cache, must not pass off what other code made as current."""

import ast
import json
import os
import shutil
import subprocess

import pytest
from support import COSIM, ROOT, driving, table, write_road

from cosim.base import code_hashes
from cosim.base.installed import library_name
from cosim.base.progress import Progress
from cosim.maps.obstacles import write_obstacles
from cosim.maps.operator_map import find_operator_map
from cosim.run.simulation import list_modules_of_runs
from cosim.scenario.error_keys import Errors
from cosim.sweep.jobs import Preparer
from cosim.sweep.plan import load_plan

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


@pytest.mark.slow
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
    for name in ("find_reach", "hash_libraries", "_find_file", "_hash_file", "_list_imports"):
        getattr(code_hashes, name).cache_clear()


@pytest.mark.parametrize(
    ("file", "outdated"),
    [
        ("cosim/plugins/rope/controllers/rope.py", {"runs"}),
        ("pyrope/mending.py", {"runs"}),
        ("pyrope/capnet/networks.py", {"runs", "models"}),
        ("cosim/network/scene.py", {"runs", "data", "models"}),
        ("cosim/network/loss_model.py", {"runs", "data", "models"}),
        (f"lib/{library_name('rain')}", {"runs", "data", "models"}),
        ("cosim/maps/osm/roads.py", {"runs", "data", "models", "maps"}),
        ("cosim/plugins/rope/paper/drawing.py", set()),
        ("cosim/sweep/prr_figure.py", set()),
        ("cosim/analysis/report/page.py", set()),
    ],
)
def test_an_edit_of_our_own_code_outdates_just_what_rests_on_it(checkout, file, outdated):
    def digests():
        return {
            "runs": code_hashes.hash_code(*list_modules_of_runs()),
            "data": code_hashes.hash_code("cosim.plugins.rope.training.collect"),
            "models": code_hashes.hash_code("cosim.plugins.rope.training.model_cache"),
            "maps": code_hashes.hash_code("cosim.maps.city"),
        }

    before = digests()
    with (checkout / file).open("ab") as stream:
        stream.write(b"\n")
    forget_hashes()
    assert {name for name, digest in digests().items() if digest != before[name]} == outdated


def test_the_imports_are_found_as_pythons_own_parser_finds_them():
    for file in [*ROOT.glob("cosim/**/*.py"), *ROOT.glob("pyrope/**/*.py")]:
        nodes = list(ast.walk(ast.parse(file.read_text())))
        names = {alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names}
        froms = (node for node in nodes if isinstance(node, ast.ImportFrom))
        names |= {f"{n.module}.{alias.name}" for n in froms for alias in n.names}
        assert names <= set(code_hashes._list_imports(file)), file


def test_an_entry_of_the_cache_rests_on_the_code_and_the_packages_that_made_it(
    checkout, empty_cache, monkeypatch
):
    def find():
        forget_hashes()
        true_map = checkout / "true.json"
        write_obstacles(true_map, [])
        return find_operator_map(true_map, Errors(map_shift_m=1.0), seed=1)

    entries = [find(), find()]
    edit(checkout / "cosim/maps/obstacles.py", "\n", "\n\n")
    entries.append(find())
    monkeypatch.setitem(code_hashes._list_versions(), "numpy", "9")
    assert entries[0] == entries[1] and len({*entries, find()}) == 3


def test_a_sweep_names_its_runs_by_our_code(tmp_path, monkeypatch):
    write_study(tmp_path, "direct")
    (point,) = load_plan(str(tmp_path / "sweep.json"), {}).points
    names = [Preparer(Progress(shown=False)).identify(point).name for _ in range(2)]
    monkeypatch.setattr(code_hashes, "hash_libraries", lambda pattern: "edited")
    assert names[0] == names[1] != Preparer(Progress(shown=False)).identify(point).name


def test_an_edit_of_a_module_that_was_not_built_gets_a_caution(checkout):
    later_s = max(file.stat().st_mtime for file in checkout.glob("lib/*")) + 5
    os.utime(checkout / "ns3-modules/uu/test/uu-test-suite.cc", (later_s, later_s))
    assert not list(code_hashes.find_cautions())
    os.utime(checkout / "ns3-modules/uu/model/uu-channel.cc", (later_s, later_s))
    (caution,) = code_hashes.find_cautions()
    assert "ns3-modules/uu/model/uu-channel.cc" in caution and "make install" in caution
