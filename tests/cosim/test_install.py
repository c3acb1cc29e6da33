import ast
import fcntl
import os
import re
import stat
import subprocess
import sys
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

from cosim import RunError
from cosim.results.folder import RunFolder, is_abandoned
from cosim.run import doctor
from cosim.scenario.loading import load_scenario


def test_all_that_we_import_is_declared():
    def plain(name):
        return re.sub("[_.]", "-", re.match(r"[\w.-]+", name)[0].lower())

    imported = set()
    for file in [*ROOT.glob("cosim/**/*.py"), *ROOT.glob("pyrope/**/*.py")]:
        for node in ast.walk(ast.parse(file.read_text())):
            names = [a.name for a in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) else []
            imported |= {name.partition(".")[0] for name in names}
    foreign = (imported | {"libsumo", "traci"}) - {"cosim", "pyrope", *sys.stdlib_module_names}
    required = metadata.requires("rope-cosim")
    declared = {plain(line) for line in required if not re.search('"(test|lint)"', line)}
    owners = metadata.packages_distributions() | {"libcppyy": ["CPyCppyy"]}
    assert len(foreign) > 20
    assert not [name for name in foreign if not declared & set(map(plain, owners[name]))]


def test_every_package_that_we_need_is_locked_at_the_version_that_is_installed():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    listed = (Requirement(line) for line in lines if not line.startswith("#"))
    locked = {
        canonicalize_name(each.name): each.specifier
        for each in listed
        if not each.marker or each.marker.evaluate()
    }
    waiting, seen = [Requirement("rope-cosim[test]"), Requirement("scikit-build-core")], set()
    while waiting:
        needed = waiting.pop()
        name = canonicalize_name(needed.name)
        assert name == "rope-cosim" or metadata.version(name) in locked[name], name
        for extra in {"", *needed.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                more = map(Requirement, metadata.requires(name) or ())
                waiting += [r for r in more if not r.marker or r.marker.evaluate({"extra": extra})]
    assert len(seen) > 80


def test_sumos_packages_must_be_of_one_version(monkeypatch):
    doctor.require_healthy()
    versions = {"eclipse-sumo": "1.29.0"}
    monkeypatch.setattr(doctor.metadata, "version", lambda name: versions.get(name, "1.28.0"))
    with pytest.raises(RunError, match=r"eclipse-sumo 1\.29\.0.*install eclipse-sumo==1\.28\.0"):
        doctor.require_healthy()


@pytest.mark.parametrize(("major", "is_too_old"), [(11, True), (12, False)])
def test_an_old_compiler_is_named_before_the_install(tmp_path, monkeypatch, major, is_too_old):
    (compiler := tmp_path / "g++").write_text(f"#!/bin/sh\necho '#define __GNUC__ {major}'\n")
    compiler.chmod(0o755)
    monkeypatch.setenv("CXX", str(compiler))
    command = [sys.executable, ROOT / "tools/preflight.py"]
    told = subprocess.run(command, capture_output=True, text=True).stderr
    assert ("g++ 12 or later" in told) == bool(doctor.find_old_compiler()) == is_too_old


def test_another_processor_is_named_before_the_install():
    script = "import platform, runpy, sys; platform.machine = lambda: 'aarch64'\n"
    script += "runpy.run_path(sys.argv[1], run_name='__main__')"
    command = [sys.executable, "-c", script, ROOT / "tools/preflight.py"]
    assert "x86-64 only" in subprocess.run(command, capture_output=True, text=True).stderr


def test_a_run_is_seen_to_be_alive_under_the_locking_rules_of_nfs(tmp_path, monkeypatch):
    def flock(file, operation, real=fcntl.flock):
        """flock(2): an exclusive lock needs a file that is open for writing."""
        is_read_only = fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY
        if stat.S_ISDIR(os.fstat(file).st_mode) or (operation & fcntl.LOCK_EX and is_read_only):
            raise OSError(9, "Bad file descriptor")
        real(file, operation)

    monkeypatch.setattr(fcntl, "flock", flock)
    with RunFolder(tmp_path / "run", load_scenario("manhattan", {}), {}) as folder:
        assert not is_abandoned(folder.path)
    assert is_abandoned(folder.path)
