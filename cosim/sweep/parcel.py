"""A run's inputs and outputs as bytes, so that a worker needs no disk in common with the sweep."""

import json
import os
import re
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from cosim import installed, own_code
from cosim.errors import InputError, RunError
from cosim.files import source_files
from cosim.maps import sumo_files
from cosim.scenario.keys import CODE_KEYS, Scenario
from cosim.scenario.loading import LoadedScenario, paths_in

Files = dict[str, bytes]
"""By relative path."""

_IMPORTED = re.compile(r"(?:\bfrom|\bimport|,)\s+(\w+)")


class Outcome(NamedTuple):
    files: Files
    error: str | None
    cautions: tuple[str, ...] = ()


def files_behind(key: str, path: Path) -> list[Path]:
    if key == "map.sumo_config":
        return [path, *sumo_files.read_inputs(path).all_files]
    if key in CODE_KEYS:
        return _python_beside(path)
    return source_files(path) if path.is_dir() else [path]


def _python_beside(file: Path) -> list[Path]:
    """It may import the files beside it, and the packages there that any of them names."""
    files = sorted(file.parent.glob("*.py"))
    packages = {own.parent for own in file.parent.glob("*/*.py")} - {
        file.parent / name for name in ("cosim", "pyrope")
    }
    for each in files:  # Which grows
        named = set(_IMPORTED.findall(each.read_text(errors="replace")))
        for package in sorted(own for own in packages if own.name in named):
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


def simulator_versions() -> dict[str, str]:
    versions = installed.versions() | {"code": own_code.hash_python_of_runs()[:12]}
    return {name: own for name, own in versions.items() if name not in ("torch", "numpy")}


def run_parcel(
    keys: dict[str, Any], file: str, versions: dict[str, str], *inputs: Files
) -> Outcome:
    """What a worker does."""
    from cosim.bridge.runner import run_scenario
    from cosim.progress import Progress

    if (own := simulator_versions()) != versions:
        return Outcome({}, f"the worker has {own}, and the sweep {versions}. Install the same.")
    with tempfile.TemporaryDirectory(prefix="cosim-sweep-") as scratch:
        root, out = Path(scratch, "in"), Path(scratch, "out")
        content = Scenario.model_validate(keys).model_dump()
        for _, holder, place, _ in paths_in(content):
            holder[place] = f"{root}{holder[place]}"
        error, progress = None, Progress(shown=False)
        try:
            for files in inputs:
                unpack(files, root)
            loaded = LoadedScenario(Scenario.model_validate(content), Path(file))
            run_scenario(loaded, out, progress, shares_traffic=True)
        except (InputError, RunError, OSError) as failure:
            error = str(failure).replace(str(root), "")
        made = (own for own in sorted(out.rglob("*")) if own.is_file())
        files = {str(own.relative_to(out)): own.read_bytes() for own in made}
        if not error:
            files["manifest.json"] = _without_files_in(root, files["manifest.json"])
        return Outcome(files, error, tuple(progress.cautions))


def _without_files_in(root: Path, manifest_json: bytes) -> bytes:
    """Those that came in the parcel are gone after the run, and are part of the run's name."""
    manifest = json.loads(manifest_json)
    manifest["files_read"] = {
        path: own
        for path, own in manifest["files_read"].items()
        if not Path(path).is_relative_to(root)
    }
    return f"{json.dumps(manifest, indent=2, ensure_ascii=False)}\n".encode()
