"""Starts SUMO: in this process through libsumo, or as sumo-gui through TraCI."""

import importlib
import os
from pathlib import Path
from typing import Any

from cosim.base import installed

# SUMO puts this between the folder and the name of every file that it writes, wherever the user's
# configuration has them. It leads up to the root, and from there to the working folder.
_INTO_WORKING_FOLDER = "../" * 64 + "proc/self/cwd/"
_QUIET = ["--no-step-log", "--xml-validation=never", "--xml-validation.routes=never"]


def choose_sumo(gui: bool) -> Any:
    os.environ["SUMO_HOME"] = str(installed.sumo_folder())
    os.environ.pop("LIBSUMO_AS_TRACI", None)
    if not gui:
        os.environ["LIBSUMO_AS_TRACI"] = "quiet"  # Or it warns of pyarrow
    return importlib.import_module("traci" if gui else "libsumo")


def errors_of(sumo: Any) -> tuple[type[Exception], ...]:
    return sumo.TraCIException, sumo.FatalTraCIError


def start_sumo(sumo: Any, arguments: list[str], outputs: Path) -> None:
    outputs.mkdir(exist_ok=True)
    os.chdir(outputs)
    options = [*arguments, *_QUIET, f"--output-prefix={_INTO_WORKING_FOLDER}"]
    if sumo.isLibsumo():
        sumo.start(["sumo", *options, "--remote-port=0"])
    else:
        program = str(installed.sumo_folder() / "bin" / "sumo-gui")
        sumo.start([program, *options, "--start", "--quit-on-end"], numRetries=30)
