"""Runs SUMO's netconvert."""

import os
import re
from pathlib import Path

from cosim.base import installed
from cosim.base.child_processes import run_tool
from cosim.base.errors import InputError
from cosim.maps.sumo.launch import sumo_environment


def run_netconvert(options: list[str], net: Path, *, left_hand: bool) -> None:
    """The options name files in the net's folder."""
    sumo = installed.sumo_folder()
    command = [str(sumo / "bin" / "netconvert"), "-o", net.name, "--offset.disable-normalization"]
    status, output = run_tool(
        [*command, *options, *["--lefthand"] * left_hand],
        cwd=net.parent,
        env=os.environ | sumo_environment(),
    )
    if status:
        raise InputError(f"map: netconvert could not make a net of it:\n{output[-1500:]}")
    # The opening comment holds the time of day, which would give each build another hash.
    net.write_bytes(re.sub(rb"<!--.*?-->", b"", net.read_bytes(), count=1, flags=re.DOTALL))
