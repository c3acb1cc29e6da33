"""A run's inputs and outputs as bytes, so that a worker needs no disk in common with the sweep."""

import os
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from cosim import installed
from cosim.errors import InputError, RunError
from cosim.files import source_files
from cosim.maps import sumo_files
from cosim.scenario.keys import CODE_KEYS, Scenario
from cosim.scenario.loading import LoadedScenario, paths_in

Files = dict[str, bytes]
"""By relative path."""


class Outcome(NamedTuple):
    files: Files
    error: str | None
    cautions: tuple[str, ...] = ()


def files_behind(key: str, path: Path) -> list[Path]:
    if key == "map.sumo_config":
        return [path, *sumo_files.read_inputs(path).all_files]
    if key in CODE_KEYS:
        return sorted(path.parent.glob("*.py"))  # It may import those beside it
    return source_files(path) if path.is_dir() else [path]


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
    return {
        name: own for name, own in installed.versions().items() if name not in ("torch", "numpy")
    }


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
        return Outcome(files, error, tuple(progress.cautions))
