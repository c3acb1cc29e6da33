"""Digests of the code that a result rests on, so that nothing made by other code is taken for
current. What that is follows from the imports.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from cosim.base import installed
from cosim.base.hashing import hash_file, hash_json, source_files

_ROOT = Path(__file__).parents[2]
"""The checkout, or else site-packages."""
# Parsing whole files would take a third of a second.
_IMPORT = re.compile(r"^ *(from [\w.]+ import (?:\([^)]*\)|.+)|import [\w.]+)", re.MULTILINE)


class Reach(NamedTuple):
    """All that some modules import, at their top or in a function, and so on."""

    files: frozenset[Path]
    """Ours."""
    packages: frozenset[str]
    """The others."""


@cache
def find_reach(*modules: str) -> Reach:
    files, packages, waiting = set(), set(), list(modules)
    while waiting:
        module = waiting.pop()
        if (package := module.partition(".")[0]) not in ("cosim", "pyrope"):
            packages.add(package)
        elif (file := _find_file(module)) and file not in files:
            files.add(file)
            waiting += _list_imports(file)
    return Reach(frozenset(files), frozenset(packages))


def hash_python(*modules: str) -> str:
    """Of our files within their reach."""
    files = find_reach(*modules).files
    return hash_json({str(file.relative_to(_ROOT)): _hash_file(file) for file in files})


def hash_code(*modules: str) -> str:
    """Of the Python, the compiled parts and the other packages within their reach."""
    reach = find_reach(*modules)
    loaders = {"libns3*": "cosim.network.native", "lib[!n]*": "pyrope.compiled"}
    libraries = [hash_libraries(of) for of, by in loaders.items() if _find_file(by) in reach.files]
    # SUMO is run as a program too.
    packages = {name: _list_versions().get(name) for name in {*reach.packages, "sumo"}}
    return hash_json([hash_python(*modules), libraries, packages])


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


@cache
def _find_file(module: str) -> Path | None:
    """None for a name that was imported from a module, and for the facade, which imports all."""
    path = _ROOT.joinpath(*module.split("."))
    files = (path.with_suffix(".py"), path / "__init__.py") if "." in module else ()
    return next((file for file in files if file.is_file()), None)


@cache
def _list_imports(file: Path) -> list[str]:
    names = []
    for node in ast.parse("\n".join(_IMPORT.findall(file.read_text(encoding="utf-8")))).body:
        if isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    return names


_hash_file = cache(hash_file)


@cache
def _list_versions() -> dict[str, list[str]]:
    """By the name under which each package is imported."""
    found = metadata.packages_distributions()
    return {name: sorted(map(metadata.version, of)) for name, of in found.items()}


def _libraries() -> list[Path]:
    built = installed.built_folder()
    return [*built.glob("lib/*.so"), *built.parents[1].glob("pyrope/_installed/*.so")]
