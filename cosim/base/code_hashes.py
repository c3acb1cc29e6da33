"""Digests of the code that a result rests on, so that nothing made by other code is taken for
current. What that is follows from the imports.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from cosim.base import installed
from cosim.base.hashing import hash_file, hash_json, source_files

_ROOT = Path(__file__).parents[2]
"""The checkout, or else site-packages."""
# Parsing whole files would take a third of a second.
_IMPORT = re.compile(r"^ *(from [\w.]+ import (?:\([^)]*\)|.+)|import [\w.]+)", re.MULTILINE)


@cache
def find_reach(*modules: str) -> frozenset[Path]:
    """Our files that these import, at their top or in a function, and so on."""
    files, waiting = set(), list(modules)
    while waiting:
        if (file := _find_file(waiting.pop())) and file not in files:
            files.add(file)
            waiting += _list_imports(file)
    return frozenset(files)


def hash_python(*modules: str) -> str:
    """Of the files within their reach."""
    return hash_json({str(f.relative_to(_ROOT)): _hash_file(f) for f in find_reach(*modules)})


def hash_code(*modules: str) -> str:
    """Of those files, the compiled parts that they load, and the packages that we require."""
    reach = find_reach(*modules)
    loaders = {"libns3*": "cosim.network.native", "lib[!n]*": "pyrope.compiled"}
    libraries = [hash_libraries(of) for of, by in loaders.items() if _find_file(by) in reach]
    return hash_json([hash_python(*modules), libraries, _list_versions()])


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
    """None for another package, for a name within a module, and for the facade."""
    path, is_ours = _ROOT.joinpath(*module.split(".")), module.startswith(("cosim.", "pyrope."))
    files = (path.with_suffix(".py"), path / "__init__.py") if is_ours else ()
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
def _list_versions() -> dict[str, str]:
    required = (line for line in metadata.requires(installed.DISTRIBUTION) or () if ";" not in line)
    names = (re.split(r"[^\w.-]", line)[0] for line in required)
    return {name: metadata.version(name) for name in names}


def _libraries() -> list[Path]:
    built = installed.built_folder()
    return [*built.glob("lib/*.so"), *built.parents[1].glob("pyrope/_installed/*.so")]
