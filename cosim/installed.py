"""Where the package's own files and the simulators' are. Nothing here loads a simulator."""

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
    """Holds lib/, include/ and scenarios/."""
    return _folder(DISTRIBUTION, "cosim/_installed")


def ns3_folder() -> Path:
    return _folder("ns3", "ns3")


def sumo_folder() -> Path:
    return _folder("eclipse-sumo", "sumo")


def libsumo_folder() -> Path:
    return _folder("libsumo", "libsumo")


def modules_in(libraries: Path) -> list[str]:
    return sorted(file.stem.removeprefix("libns3.44-") for file in libraries.glob("libns3.44-*.so"))


def versions() -> dict[str, str]:
    names = (DISTRIBUTION, "ns3", "eclipse-sumo", "libsumo", "torch", "numpy")
    return {name: metadata.version(name) for name in names}
