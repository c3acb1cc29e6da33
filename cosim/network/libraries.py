"""Loads the rest of ns-3 and users' modules, so that a scenario can name their types."""

import ctypes
from collections.abc import Iterator
from pathlib import Path

import cppyy

from cosim import installed
from cosim.errors import InputError
from cosim.network.attributes import all_types, attributes_of, sources_of

# These need Python's own library, or libraries that the wheel does not hold whole.
_UNLOADABLE = {"visualizer", "brite", "click", "openflow"}


def load_stock_modules() -> None:
    folder = installed.ns3_folder() / "lib64"
    for name in sorted(set(installed.modules_in(folder)) - _UNLOADABLE):
        ctypes.CDLL(str(folder / f"libns3.44-{name}.so"), ctypes.RTLD_GLOBAL)


def load_user_modules(built: Path) -> None:
    cppyy.add_include_path(str(built / "include"))
    for library in sorted((built / "lib").glob("*.so")):
        try:
            ctypes.CDLL(str(library), ctypes.RTLD_GLOBAL)
        except OSError as error:
            raise InputError(f"modules: {error}. Check its LIBRARIES_TO_LINK.") from error


def describe_modules(built: Path) -> Iterator[str]:
    load_stock_modules()
    before = {str(type_id.GetName()) for type_id in all_types()}
    load_user_modules(built)
    for type_id in all_types():
        if str(type_id.GetName()) not in before:
            yield f"{type_id.GetName()}, a kind of {type_id.GetParent().GetName()}"
            for name, info in attributes_of(type_id, inherited=False).items():
                yield f"  {name} = {info.initialValue.SerializeToString(info.checker)}: {info.help}"
            for name, info in sources_of(type_id).items():
                yield f"  {name} (trace source): {info.help}"
