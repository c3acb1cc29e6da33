import json
import os
from pathlib import Path

import pytest
from filelock import FileLock
from support import AS_PUBLISHED, SHORT_MAIN, cosim_command, set_options

os.environ["OMP_NUM_THREADS"] = "1"  # On busy cores, torch's threads spend their time waiting


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory):
    """One for all of pytest's workers, so that what takes long is made once."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session", autouse=True)
def private_cache(common_folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COSIM_CACHE_DIR", str(common_folder / "cache"))
        yield


@pytest.fixture(scope="session")
def main_folder(common_folder):
    """Where the shipped scenario was run, as a user does, but shorter and with less training."""
    folder = common_folder / "elsewhere"
    with FileLock(common_folder / "main.lock"):
        if not folder.exists():
            folder.mkdir()
            done = cosim_command("run", "manhattan", *set_options(SHORT_MAIN), cwd=folder)
            assert done.returncode == 0, done.stderr
            (folder / "output.json").write_text(json.dumps([done.stdout, done.stderr]))
    return folder


@pytest.fixture(scope="session")
def run(main_folder):
    (folder,) = (main_folder / "runs").iterdir()
    return folder


@pytest.fixture(scope="session")
def published_run(run, common_folder):
    """The same with the paper's ROPE, whose long paths no vehicle repairs."""
    folder, keys = common_folder / "published", AS_PUBLISHED | {"trace.report": False}
    with FileLock(common_folder / "published.lock"):
        if not folder.exists():
            done = cosim_command("run", run / "scenario.json", *set_options(keys), "--out", folder)
            assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def test_data():
    """The folder with maps/ and radio/ that docs/development/building.md describes."""
    if not os.environ.get("COSIM_TEST_DATA"):
        pytest.skip("COSIM_TEST_DATA is not set")
    return Path(os.environ["COSIM_TEST_DATA"]).resolve(strict=True)
