"""Says what is missing for the install, before pip spends minutes finding out."""

import importlib.util
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path


def find_gcc_version(compiler: "list[str]") -> float:
    """Infinite for another compiler, which is left to CMake."""
    command = [*compiler, "-dM", "-E", "-x", "c++", os.devnull]
    macros = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    found = re.search(r"__GNUC__ (\d+)", macros)
    return int(found[1]) if found and "__clang__" not in macros else float("inf")


def find_problems() -> "list[str]":
    problems = []
    if platform.system() != "Linux":
        problems.append("rope-cosim runs on Linux only. On Windows, use WSL 2.")
    if platform.machine() != "x86_64":
        problems.append(f"The ns-3 wheel is for x86-64 only, and this is {platform.machine()}.")
    if not (3, 10) <= sys.version_info[:2] <= (3, 13):
        problems.append(
            f"The ns-3 wheel needs Python 3.10 to 3.13, and this is {platform.python_version()}. "
            "Name another: make run PYTHON=python3.12"
        )
    compiler = (os.environ.get("CXX") or "c++").split()
    if shutil.which(compiler[0]) and (major := find_gcc_version(compiler)) < 12:
        problems.append(
            f"The modules need g++ 12 or later, and this is {major}. Install one, and name it: "
            "CXX=g++-12 make run"
        )
    needs = {
        "g++": shutil.which(compiler[0]),
        "python3-venv": importlib.util.find_spec("ensurepip"),
        "python3-dev": (Path(sysconfig.get_path("include")) / "Python.h").exists(),
    }
    if missing := " ".join(package for package, found in needs.items() if not found):
        problems.append(f"Missing. On Debian or Ubuntu: sudo apt-get install {missing}")
    return problems


if __name__ == "__main__":
    sys.exit("\n".join(find_problems()) or None)
