"""Loads the rest of ns-3 and users' modules, so that a scenario can name their types."""

from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from cosim.base import installed
from cosim.base.units import NS_PER_MS
from cosim.network import native
from cosim.network.attributes import all_types, attributes_of, sources_of

# These need Python's own library, or libraries that the wheel does not hold whole.
_UNLOADABLE = {"visualizer", "brite", "click", "openflow"}


def load_stock_modules() -> None:
    """ns-3's, and all that were in ns3-modules/ when this package was built."""
    for folder in (installed.ns3_folder() / "lib64", installed.built_folder() / "lib"):
        for name in sorted(set(installed.modules_in(folder)) - _UNLOADABLE):
            native.open_library(folder / installed.library_name(name))


def load_user_modules(built: Path) -> None:
    native.interpreter().add_include_path(str(built / "include"))
    for library in sorted((built / "lib").glob("*.so")):
        native.open_library(library)


def describe_types(built: Path | None, pattern: str) -> Iterator[str]:
    """Those whose names match: of the built modules alone, if there are any."""
    load_stock_modules()
    stock = {str(type_id.GetName()) for type_id in all_types()} if built else set()
    if built:
        load_user_modules(built)
    for type_id in all_types():
        title = str(type_id.GetName())
        if title not in stock and fnmatch(title.lower(), f"*{pattern.lower()}*"):
            yield f"{title}, a kind of {type_id.GetParent().GetName()}"
            for name, info in attributes_of(type_id, inherited=False).items():
                default = str(info.initialValue.SerializeToString(info.checker))
                if default.startswith("+") and default.endswith("ns"):
                    default = f"{float(default[:-2]) / NS_PER_MS:g}ms"
                yield f"  {name} = {default}: {info.help}"
            for name, info in sources_of(type_id).items():
                yield f"  {name} (trace source): {info.help}"
