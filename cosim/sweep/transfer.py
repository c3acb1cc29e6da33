"""A run's inputs and outputs as bytes, so that a worker needs no disk in common with the sweep."""

import os
import re
from pathlib import Path, PurePosixPath

from cosim.base.errors import RunError
from cosim.base.hashing import hash_file, hash_json, source_files
from cosim.maps.sumo.simulation import read_simulation
from cosim.maps.sumo.workspace import list_contents
from cosim.scenario.keys import Scenario

Files = dict[str, bytes]
"""By relative path."""

_QUOTED = re.compile(r"""["'](\w[^"'\n\0]*\.\w+)["']""")
_IMPORTED = re.compile(r"(?:\bfrom|\bimport|,)\s+(\w+)")


def hash_input(key: str, path: Path) -> str:
    """Of all that the key's file brings with it."""
    if key == "map.sumo_config":
        simulation = read_simulation(path)
        return hash_json([simulation.options, *(f.digest for f in simulation.files.values())])
    return hash_json([path.name, *map(hash_file, _files_behind(key, path))])


def _files_behind(key: str, path: Path) -> list[Path]:
    if key in Scenario.whole().list_code_keys() or key.endswith(".python"):
        sources = _python_beside(path)
        return sources + _data_named_in(sources)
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


def _data_named_in(sources: list[Path]) -> list[Path]:
    """The files in a source's folder, or below it, whose names it has in quotes."""
    named = {
        source.parent / text
        for source in sources
        for text in _QUOTED.findall(source.read_text(errors="replace"))
        if ".." not in text
    }
    return sorted(filter(os.path.isfile, named - set(sources)))


def pack(key: str, path: Path) -> Files:
    """Each file under its absolute path less the root, which keeps how they lie to each other."""
    if key == "map.sumo_config":
        contents = list_contents(read_simulation(path))
    else:
        contents = {file: file.read_bytes() for file in _files_behind(key, path)}
    return {os.path.normpath(file)[1:]: content for file, content in contents.items()}


def unpack(files: Files, folder: Path) -> None:
    for name, content in files.items():
        if name.startswith("/") or ".." in PurePosixPath(name).parts:
            raise RunError(f"{name} would lie outside {folder}")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
