"""A configuration's options, as SUMO itself has understood them."""

import os
import re
import shutil
import tempfile
import xml.etree.ElementTree as ET
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NoReturn
from urllib.parse import unquote
from xml.parsers.expat import ExpatError

from cosim.base import installed
from cosim.base.child_processes import run_tool
from cosim.base.errors import InputError
from cosim.maps.screening import UNREADABLE, walk_xml
from cosim.maps.sumo.launch import sumo_environment

KEY = "map.sumo_config"

Options = dict[str, str]
"""By SUMO's main name for each."""

# SUMO's template says which options are files, and not which of those it reads.
_READ = re.compile(
    r"(net|route|additional|weight|gui-settings|edgedata|alternative-net|selection)-files?"
    r"|load-state|.*\.input-file|astar\..*|phemlight-path|device\.fcd-replay\.files"
)
_WRITTEN_THOUGH_TEXT = {"device.ssm.file", "device.toc.file"}
_FILLED_IN_BY_SUMO = ("LOCALTIME", "UTC", "PID")


def read_options(config: Path) -> Options:
    with suppress(ExpatError, *UNREADABLE):  # SUMO can say more of damage
        walk_xml(KEY, config, lambda *_: None)
    with tempfile.TemporaryDirectory(prefix="cosim-") as scratch:
        shutil.copyfile(config, Path(scratch, "given"))
        # Into a file SUMO would write the paths anew, with each % encoded once more.
        command = ["--configuration-file=given", "--save-configuration=stdout"]
        status, output = _run_sumo(command, scratch)
    if status or not (saved := re.search(r"<sumoConfiguration.*>", output, re.DOTALL)):
        _refuse(config, output.replace("'given'", config.name))
    try:
        understood = ET.fromstring(saved[0])
    except ET.ParseError as error:
        _refuse(config, f"a value cannot be read ({error})")
    return {node.tag: node.attrib["value"] for node in understood.iter() if "value" in node.attrib}


def write_options(options: Options) -> bytes:
    root = ET.Element("configuration")
    root.extend([ET.Element(name, value=value) for name, value in options.items()])
    return bytes(ET.tostring(root, encoding="utf-8"))


def is_read(option: str) -> bool:
    return bool(_READ.fullmatch(option))


def is_written(option: str) -> bool:
    return option in _WRITTEN_THOUGH_TEXT or (option in _file_options() and not is_read(option))


def is_list(option: str) -> bool:
    return option.endswith("files")


def expand(text: str) -> str:
    """SUMO fills in `${NAME}`, and a leading `~`. It leaves `$NAME` as it is."""

    def value_of(found: re.Match[str]) -> str:
        return found[0] if found[1] in _FILLED_IN_BY_SUMO else os.environ.get(found[1], "")

    text = re.sub(r"(?:^|(?<=,))~", lambda _: os.environ.get("HOME", "~"), text)
    return re.sub(r"\$\{(.+?)\}", value_of, text)


def names_in(option: str, value: str) -> list[str]:
    """SUMO decodes %20 and the like in a configuration, unless any % in a name is no such code."""
    names = expand(value).split(",") if is_list(option) else [expand(value)]
    names = [name.strip() for name in names if name.strip()]
    return [name if re.search("%(?![0-9a-fA-F])", name) else unquote(name) for name in names]


def join_names(names: list[str]) -> str:
    return ",".join(name.replace("%", "%25") for name in names)


@cache
def _file_options() -> set[str]:
    template = _run_sumo(["--save-template=stdout"], None)[1]
    return set(re.findall(r'<(\S+) [^>]*type="FILE"', template))


def _run_sumo(arguments: list[str], folder: str | None) -> tuple[int, str]:
    home = installed.sumo_folder()
    environment = os.environ | sumo_environment()
    return run_tool([home / "bin" / "sumo", *arguments], cwd=folder, env=environment)


def _refuse(config: Path, reason: str) -> NoReturn:
    raise InputError(
        f"{KEY}: SUMO refuses {config}. Give a .sumocfg file that sumo itself runs.\n"
        f"{reason.strip()[:1500]}"
    )
