"""Lays a simulation out in a folder of ours, so that SUMO never writes to the user's."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from cosim.maps.sumo.options import write_options
from cosim.maps.sumo.references import rewrite
from cosim.maps.sumo.simulation import InputFile, Simulation

_NEVER_WRITTEN = ("net-file", "route-files", "additional-files")


def list_contents(simulation: Simulation) -> dict[Path, bytes]:
    """By place: all that another machine needs to run it."""
    contents = {place: _content(file) for place, file in simulation.files.items()}
    return contents | {simulation.config: write_options(simulation.options)}


@contextmanager
def laid_out(simulation: Simulation, outputs: Path) -> Iterator[Path]:
    """The configuration to start SUMO with. Afterwards `outputs` has what it wrote, if anything."""
    prefix = Path(simulation.options.get("output-prefix", "") + "name").parent
    folders = {simulation.config.parent, *(place.parent for place in simulation.files)}
    folders |= {place.parent / prefix for place in simulation.outputs | {simulation.config}}
    top, work = os.path.commonpath(folders), outputs / ".running"

    def mirrored(place: Path) -> Path:
        return work / place.relative_to(top)

    config = mirrored(simulation.config.with_name(".cosim.sumocfg"))
    for folder in folders:
        mirrored(folder).mkdir(parents=True, exist_ok=True)
    config.write_bytes(write_options(simulation.options))
    for place, file in simulation.files.items():
        is_safe = file.option in _NEVER_WRITTEN and place not in simulation.outputs
        _lay(file, mirrored(place), may_link=is_safe and not file.replacements)
    inputs = {path: path.lstat().st_mtime_ns for path in _files_in(work)}
    try:
        yield config
    finally:
        written = [path for path in _files_in(work) if inputs.get(path) != path.lstat().st_mtime_ns]
        for path in sorted(written, key=lambda path: not path.is_relative_to(config.parent)):
            _keep(path, Path(os.path.relpath(path, config.parent)), outputs)
        shutil.rmtree(work, ignore_errors=True)
        with suppress(OSError):
            outputs.rmdir()


def _content(file: InputFile) -> bytes:
    return (
        rewrite(file.source, file.replacements) if file.replacements else file.source.read_bytes()
    )


def _lay(file: InputFile, path: Path, *, may_link: bool) -> None:
    if may_link:
        with suppress(OSError):  # Some file systems have no links
            return path.symlink_to(file.source)
    path.write_bytes(_content(file))
    os.utime(path, (0, 0))  # So that any write shows


def _files_in(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.rglob("*")) if not path.is_dir()]


def _keep(path: Path, name: Path, outputs: Path) -> None:
    """One from above the configuration's folder loses its `..`, unless that name is taken."""
    inner = Path(*(part for part in name.parts if part != ".."))
    for attempt in count():
        kept = outputs / (f"above-{attempt}" if attempt else "") / inner
        if not kept.exists() and not any(folder.is_file() for folder in kept.parents):
            kept.parent.mkdir(parents=True, exist_ok=True)
            path.rename(kept)
            return
