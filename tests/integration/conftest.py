import os
import subprocess
import sys
from importlib import metadata

import pytest
from filelock import FileLock

from cosim.base import installed
from cosim.network.native import PRELUDE


@pytest.fixture(scope="session", autouse=True)
def precompiled_headers(common_folder):
    """Hundreds of network processes start, and each would take over a second to read these."""
    compiled, source = common_folder / "prelude.pch", common_folder / "prelude.h"
    backend = metadata.distribution("cppyy-cling").locate_file("cppyy_backend")
    with FileLock(common_folder / "prelude.lock"):
        if not compiled.exists():
            source.write_text(PRELUDE)
            roots = backend, installed.ns3_folder(), installed.built_folder()
            command = [sys.executable, "etc/dictpch/makepch.py", compiled]
            command += [*(f"-I{root}/include" for root in roots), source]
            as_cppyy_does = os.environ | {"EXTRA_CLING_ARGS": " -O2 -march=native"}
            subprocess.run(command, cwd=backend, env=as_cppyy_does, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CLING_STANDARD_PCH", str(compiled))
        yield
