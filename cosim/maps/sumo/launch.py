"""Starts SUMO: in this process through libsumo, or as sumo-gui through TraCI.

Keep pyarrow out of a process that does: libsumo has an Arrow of its own.
"""

import importlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from cosim.base import installed

_QUIET = ["--no-step-log", "--xml-validation=never", "--xml-validation.routes=never"]


def sumo_environment() -> dict[str, str]:
    """For any of its programs. Without PROJ's database they know no EPSG code."""
    home = installed.sumo_folder()
    return {"SUMO_HOME": str(home)} | dict.fromkeys(("PROJ_LIB", "PROJ_DATA"), f"{home}/data/proj")


def choose_sumo(gui: bool) -> Any:
    os.environ.update(sumo_environment())
    os.environ.pop("LIBSUMO_AS_TRACI", None)
    if not gui:
        os.environ["LIBSUMO_AS_TRACI"] = "quiet"  # Or it warns of pyarrow
    return importlib.import_module("traci" if gui else "libsumo")


def errors_of(sumo: Any) -> tuple[type[Exception], ...]:
    return sumo.TraCIException, sumo.FatalTraCIError


def start_sumo(sumo: Any, config: Path, more_options: Sequence[str] = ()) -> None:
    """From inside its folder, since SUMO takes a comma, a colon or a % in a path for syntax."""
    os.chdir(config.parent)
    options = ["--configuration-file", config.name, *_QUIET, *more_options]
    if sumo.isLibsumo():
        sumo.start(["sumo", *options])
    else:
        program = str(installed.sumo_folder() / "bin" / "sumo-gui")
        sumo.start([program, *options, "--start", "--quit-on-end"], numRetries=30)
