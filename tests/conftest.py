import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COSIM_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("COSIM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def test_data():
    """The folder with maps/ and radio/ that docs/development.md describes."""
    if not os.environ.get("COSIM_TEST_DATA"):
        pytest.skip("COSIM_TEST_DATA is not set")
    return Path(os.environ["COSIM_TEST_DATA"]).resolve(strict=True)
