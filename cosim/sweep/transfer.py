"""A run's inputs and outputs as bytes, so that a worker needs no disk in common with the sweep."""

import os
import re
import xml.etree.ElementTree as ET
from pathlib import Path, PurePosixPath

from cosim.base.errors import RunError
from cosim.base.hashing import source_files
from cosim.maps import sumo_files
from cosim.scenario.keys import CODE_KEYS

Files = dict[str, bytes]
"""By relative path."""

_IMPORTED = re.compile(r"(?:\bfrom|\bimport|,)\s+(\w+)")


def files_behind(key: str, path: Path) -> list[Path]:
    if key == "map.sumo_config":
        return [path, *sumo_files.read_inputs(path).all_files]
    if key in CODE_KEYS:
        return _python_beside(path)
    return source_files(path) if path.is_dir() else [path]


def _python_beside(file: Path) -> list[Path]:
    """It may import the files beside it, and the packages there that any of them names."""
    files = sorted(file.parent.glob("*.py"))
    packages = {inner.parent for inner in file.parent.glob("*/*.py")} - {
        file.parent / name for name in ("cosim", "pyrope")
    }
    for each in files:  # Which grows
        named = set(_IMPORTED.findall(each.read_text(errors="replace")))
        for package in sorted(folder for folder in packages if folder.name in named):
            packages.remove(package)
            files += sorted(package.rglob("*.py"))
    return files


def pack(key: str, path: Path) -> Files:
    """Each file under its absolute path less the root, which keeps how they lie to each other."""
    packed = {os.path.normpath(f)[1:]: f.read_bytes() for f in files_behind(key, path)}
    if key == "map.sumo_config":
        config = ET.fromstring(packed[str(path)[1:]])
        for option in config.iter():
            if option.tag in sumo_files.INPUT_OPTIONS and (listed := option.get("value")):
                files = sumo_files.listed_files(path, listed)
                option.set("value", ",".join(os.path.relpath(f, path.parent) for f in files))
        packed[str(path)[1:]] = ET.tostring(config)
    return packed


def unpack(files: Files, folder: Path) -> None:
    for name, content in files.items():
        if name.startswith("/") or ".." in PurePosixPath(name).parts:
            raise RunError(f"{name} would lie outside {folder}")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
