"""Finds what this machine lacks, before a simulator fails on it with a message of its own."""

import os
import platform
import re
import shutil
import subprocess
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from cosim.base import installed
from cosim.base.child_processes import run_tool
from cosim.base.errors import RunError

_SUMO_PACKAGES = ("eclipse-sumo", "libsumo", "sumo-data", "sumolib", "traci")
_LEAST_GCC = 12


class _Installer(NamedTuple):
    command: str
    packages: dict[str, str]


def _installer(command: str, packages: str) -> _Installer:
    needs = ["libGL.so.1", "libX11.so.6", "libXext.so.6", "libXrender.so.1", "libatomic.so.1"]
    needs += ["libexpat.so.1", "libz.so.1", "c++"]
    return _Installer(command, dict(zip(needs, packages.split(), strict=True)))


_INSTALLERS = {
    "apt-get": _installer(
        "apt-get install", "libgl1 libx11-6 libxext6 libxrender1 libatomic1 libexpat1 zlib1g g++"
    ),
    "dnf": _installer(
        "dnf install", "mesa-libGL libX11 libXext libXrender libatomic expat zlib gcc-c++"
    ),
    "pacman": _installer("pacman -S", "libglvnd libx11 libxext libxrender gcc-libs expat zlib gcc"),
}


def find_missing() -> list[str]:
    """The system libraries that the simulators link to and cannot find, and the compiler."""
    missing = set()
    if shutil.which("ldd"):
        listing = subprocess.run(["ldd", *_binaries()], capture_output=True, text=True, check=False)
        missing = set(re.findall(r"(\S+) => not found", listing.stdout))
    # cppyy reads the standard library's headers each time it starts.
    if not (shutil.which("c++") or shutil.which("g++")):
        missing.add("c++")
    return sorted(missing)


def _binaries() -> Iterator[Path]:
    yield installed.sumo_folder() / "bin" / "netconvert"
    yield from installed.libsumo_folder().glob("*.so")
    yield from (installed.built_folder() / "lib").glob("*.so")


def describe_cure(missing: list[str]) -> str:
    manager = next((name for name in _INSTALLERS if shutil.which(name)), "apt-get")
    installer = _INSTALLERS[manager]
    lines = [f"this machine lacks {', '.join(missing)}."]
    if packages := [installer.packages[name] for name in missing if name in installer.packages]:
        lines.append(f"Install with: sudo {installer.command} {' '.join(packages)}")
    lines += [
        f"For {name}, install the package that holds it."
        for name in missing
        if name not in installer.packages
    ]
    return "\n".join(lines)


def find_mixed_sumo() -> str | None:
    """One version would make the net and another drive on it, with other defaults."""
    found = {name: metadata.version(name) for name in _SUMO_PACKAGES}
    if len({tuple(version.split(".")[:3]) for version in found.values()}) == 1:
        return None
    listed = ", ".join(f"{name} {version}" for name, version in found.items())
    wanted = " ".join(f"{name}=={found['libsumo']}" for name in found)
    return f"SUMO's packages differ in version: {listed}. Mend it with: pip install {wanted}"


def find_old_compiler() -> str | None:
    """Only users' modules need it this new."""
    compiler = os.environ.get("CXX", "c++").split()
    macros = run_tool([*compiler, "-dM", "-E", "-x", "c++", os.devnull])[1]
    major = re.search(r"__GNUC__ (\d+)", macros)
    if "__clang__" in macros or not major or int(major[1]) >= _LEAST_GCC:
        return None
    return (
        f"g++ is version {major[1]}, and modules need {_LEAST_GCC} or later. Install one, and name "
        f"it as in CXX=g++-{_LEAST_GCC}."
    )


def require_healthy() -> None:
    if platform.system() != "Linux":
        raise RunError("rope-cosim runs on Linux only. On Windows, use WSL 2.")
    if missing := find_missing():
        raise RunError(describe_cure(missing))
    if mixed := find_mixed_sumo():
        raise RunError(mixed)
