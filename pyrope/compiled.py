"""Finds the package's compiled parts."""

import ctypes
from functools import cache
from importlib import metadata
from pathlib import Path


@cache
def load_library(name: str) -> ctypes.CDLL:
    # Not from __file__: in an editable install the built files lie apart from the source.
    installs = metadata.distributions(name="rope-cosim")
    files = (
        Path(str(install.locate_file(f"pyrope/_installed/lib{name}.so"))) for install in installs
    )
    return ctypes.CDLL(str(next(file for file in files if file.exists())))
