"""Digests of this package's own code, so that nothing made by other code is taken for current."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from cosim.base import installed
from cosim.base.hashing import hash_file, hash_json, source_files

_ROOT = Path(__file__).parents[2]
"""The checkout, or else site-packages."""
_ONLY_SHOWS_RESULTS = (
    "cosim/analysis/report",
    "cosim/rope/paper",
    "cosim/sweep/figures.py",
    "cosim/sweep/load_figure.py",
    "cosim/sweep/statistics.py",
    "cosim/validation",
)


@cache
def hash_python(*parts: str, without: tuple[str, ...] = ()) -> str:
    """Each part is a package's folder or a file, as in `cosim/maps`."""
    paths = (_ROOT / part for part in parts)
    files = (file for path in paths for file in (path.rglob("*.py") if path.is_dir() else [path]))
    names = (file.relative_to(_ROOT) for file in files)
    return hash_json(
        {
            str(name): hash_file(_ROOT / name)
            for name in names
            if not any(map(name.is_relative_to, without))
        }
    )


def hash_python_of_runs() -> str:
    return hash_python("cosim", "pyrope", without=_ONLY_SHOWS_RESULTS)


@cache
def hash_libraries(pattern: str = "*") -> str:
    """The compiled parts whose names match. They hold every module that is in ns3-modules/."""
    return hash_json({file.name: hash_file(file) for file in _libraries() if file.match(pattern)})


def find_cautions() -> Iterator[str]:
    """In a checkout, an edit of the C++ changes nothing until it is built."""
    if not (_ROOT / "CMakeLists.txt").exists():
        return
    built_s = max(file.stat().st_mtime for file in _libraries())
    folders = [_ROOT / "ns3-modules", *_ROOT.glob("pyrope/*/native")]
    for file in (file for folder in folders for file in source_files(folder)):
        name = file.relative_to(_ROOT)
        if file.stat().st_mtime > built_s and not {"test", "examples"} & set(name.parts):
            yield f"{name} has changed since the last build, which is what runs. Run make install."
            return


def _libraries() -> list[Path]:
    built = installed.built_folder()
    return [*built.glob("lib/*.so"), *built.parents[1].glob("pyrope/_installed/*.so")]
