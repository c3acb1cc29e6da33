"""Finds the class or function that a scenario names, and says where a fault in it lies."""

import importlib
import importlib.util
import re
import sys
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from cosim.base.errors import InputError, RunError
from cosim.scenario.files_read import FilesRead

_FILE = re.compile(r"(.+\.py)(?::(\w+))?", re.DOTALL)
_MODULE = re.compile(r"([^\W\d][\w.]*):(\w+)")
_OURS = (*(f"{Path(__file__).parents[2] / name}/" for name in ("cosim", "pyrope")), "<frozen")

_watchers: dict[str | None, FilesRead] = {}
_files_run: dict[Path, ModuleType] = {}


def is_reference(text: str) -> bool:
    return bool(_FILE.fullmatch(text) or _MODULE.fullmatch(text))


def file_of(reference: str) -> str | None:
    return found[1] if (found := _FILE.fullmatch(reference)) else None


def load_module(key: str, reference: str) -> tuple[ModuleType, str | None]:
    """The module, and the name after the colon if there is one."""
    package = None if _FILE.fullmatch(reference) else re.split("[.:]", reference)[0]
    if package != "cosim":
        watch_files_read(package)
    with blamed(key):
        if found := _FILE.fullmatch(reference):
            return _run_file(Path(found[1])), found[2]
        module_name, name = reference.split(":")
        sys.path.append("")  # Last, so that the working folder hides no installed package
        try:
            return importlib.import_module(module_name), name
        except ModuleNotFoundError as error:
            if not f"{module_name}.".startswith(f"{error.name}."):
                raise
            raise InputError(
                f"{key}: there is no module {module_name}. Install it, or give its file, as in "
                f"folder/file.py:{name}."
            ) from error


def watch_files_read(package: str | None) -> None:
    """From now on. `package` is the one that holds the user's code, if any does."""
    if package not in _watchers:
        _watchers[package] = FilesRead(package)


def list_files_read() -> dict[str, str]:
    """The digest of each file that this process has read since it loaded code of the user's."""
    digests = (watcher.list_digests() for watcher in _watchers.values())
    return dict(item for of_one in digests for item in of_one.items())


def _run_file(file: Path) -> ModuleType:
    """Once, as an import does, so that the classes of one file share its names."""
    if file in _files_run:
        return _files_run[file]
    sys.dont_write_bytecode = True  # The user's folder is not ours to write to
    sys.path.append(str(file.parent))
    spec = importlib.util.spec_from_file_location(f"cosim_user_{file.stem}", file)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    _files_run[file] = module
    return module


def find_member(key: str, module: ModuleType, name: str) -> Any:
    if not callable(member := getattr(module, name, None)):
        raise InputError(f"{key}: {module.__file__} defines no {name}. Name one that it does.")
    return member


@contextmanager
def blamed(key: str, *, logs_traceback: bool = True, called: object = None) -> Iterator[None]:
    """An exception that passed through the user's code becomes an error that names their line.

    `called` is the function to blame if it could not even be entered, as with wrong parameters.
    """
    try:
        yield
    except (InputError, RunError):
        raise
    except SyntaxError as error:
        raise InputError(f"{key}: {error.filename}, line {error.lineno}: {error.msg}") from error
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        foreign = [f for f in frames if not f.filename.startswith(_OURS)]
        libraries = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
        users = [frame for frame in foreign if not frame.filename.startswith(libraries)]
        installed = [frame for frame in foreign if frame.filename.startswith(libraries[1:])]
        if logs_traceback:  # A worker's output is its log, and the command's is the screen
            traceback.print_exc()
        what = f"{type(error).__name__}: {error}"
        if not foreign and (code := getattr(called, "__code__", None)):
            users = [traceback.FrameSummary(code.co_filename, code.co_firstlineno, code.co_name)]
        if not (culprits := users[-1:] or installed[:1]):
            raise InputError(f"{key}: {what}") from error
        (frame,) = culprits
        raise InputError(
            f"{key}: {frame.filename}, line {frame.lineno}, in {frame.name}: {what}\n"
            f"    {frame.line}"
        ) from error
