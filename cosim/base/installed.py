"""Where the package's own files and the simulators' are. Nothing here loads a simulator."""

from functools import cache
from importlib import metadata
from pathlib import Path

DISTRIBUTION = "rope-cosim"


def _folder(distribution: str, name: str) -> Path:
    # Not from __file__: in an editable install the built files lie apart from the source.
    for found in metadata.distributions(name=distribution):
        if (folder := Path(str(found.locate_file(name)))).is_dir():
            return folder
    raise FileNotFoundError(f"{distribution} is not installed whole. Install rope-cosim again.")


def built_folder() -> Path:
    """Holds lib/, include/, scenarios/ and examples/."""
    return _folder(DISTRIBUTION, "cosim/_installed")


def ns3_folder() -> Path:
    return _folder("ns3", "ns3")


def sumo_folder() -> Path:
    return _folder("eclipse-sumo", "sumo")


def libsumo_folder() -> Path:
    return _folder("libsumo", "libsumo")


@cache
def _library_prefix() -> str:
    """ns-3 puts its version into each library's name. That of the installed wheel counts."""
    return next(ns3_folder().glob("lib64/libns*-core.so")).name.removesuffix("core.so")


def library_of(module: str) -> Path:
    """One of our ns-3 modules."""
    return built_folder() / "lib" / library_name(module)


def library_name(module: str) -> str:
    """The file of an ns-3 module."""
    return f"{_library_prefix()}{module}.so"


def modules_in(libraries: Path) -> list[str]:
    files = libraries.glob(library_name("*"))
    return sorted(file.stem.removeprefix(_library_prefix()) for file in files)


def versions() -> dict[str, str]:
    names = (DISTRIBUTION, "ns3", "eclipse-sumo", "libsumo", "torch", "numpy")
    return {name: metadata.version(name) for name in names}
