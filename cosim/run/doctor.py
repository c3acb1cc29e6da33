"""Finds what this machine lacks, before a simulator fails on it with a message of its own."""

import platform
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from cosim.base import installed
from cosim.base.errors import RunError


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


def require_healthy() -> None:
    if platform.system() != "Linux":
        raise RunError("rope-cosim runs on Linux only. On Windows, use WSL 2.")
    if missing := find_missing():
        raise RunError(describe_cure(missing))
