"""Says what is missing for the install, before pip spends minutes finding out."""

import importlib.util
import os
import platform
import shutil
import sys
import sysconfig
from pathlib import Path


def find_problems() -> "list[str]":
    problems = []
    if platform.system() != "Linux":
        problems.append("rope-cosim runs on Linux only. On Windows, use WSL 2.")
    if not (3, 10) <= sys.version_info[:2] <= (3, 13):
        problems.append(
            f"The ns-3 wheel needs Python 3.10 to 3.13, and this is {platform.python_version()}. "
            "Name another: make run PYTHON=python3.12"
        )
    needs = {
        "g++": shutil.which(os.environ.get("CXX", "c++")),
        "python3-venv": importlib.util.find_spec("ensurepip"),
        "python3-dev": (Path(sysconfig.get_path("include")) / "Python.h").exists(),
    }
    if missing := " ".join(package for package, found in needs.items() if not found):
        problems.append(f"Missing. On Debian or Ubuntu: sudo apt-get install {missing}")
    return problems


if __name__ == "__main__":
    sys.exit("\n".join(find_problems()) or None)
