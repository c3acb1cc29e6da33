"""Notes the files that a user's code imports or reads, so that a sweep can tell of a change."""

import importlib.util
import os
import sys
import sysconfig
import threading
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from cosim.base.cache import cache_folder
from cosim.base.hashing import hash_file

_OF_THE_SYSTEM = ("/dev", "/etc", "/proc", "/run", "/sys", "/usr/include", "/usr/lib", "/usr/share")
_INSTALLED = tuple(f"{sysconfig.get_path(name)}/" for name in ("purelib", "platlib"))
_OURS = [Path(__file__).parents[2] / name for name in ("cosim", "pyrope")]


class FilesRead:
    """It sees what Python opens from its making on, and not what a C library opens."""

    def __init__(self, package: str | None) -> None:
        """An installed package stands for its files by its RECORD, unless it is `package`."""
        ignored = [*_OF_THE_SYSTEM, sysconfig.get_path("stdlib"), cache_folder(), *_OURS]
        self._ignored = tuple(f"{folder}/" for folder in ignored)
        self._package = package
        self._digests: dict[str, str] = {}
        self._seen: set[str] = set()
        self._installed_packages: set[str] = set()
        self._hashing = threading.local()
        sys.addaudithook(self._notice)

    def list_digests(self) -> dict[str, str]:
        """By path, as each file was when it was first read."""
        packages = set(self._installed_packages)
        distributions = metadata.packages_distributions() if packages else {}  # It scans them all
        for names in map(distributions.get, packages):
            for file in (file for name in names or () for file in metadata.files(name) or ()):
                if file.name == "RECORD":
                    self._hash(str(file.locate()))
        digests = sorted(self._digests.items())
        return {path: digest for path, digest in digests if os.path.exists(path)}  # noqa: PTH110

    def _notice(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "import") or getattr(self._hashing, "is_on", False):
            return
        given = arguments[0 if event == "open" else 1]  # An import names an extension's file
        if not isinstance(given, str | bytes | os.PathLike):
            return
        path = os.path.abspath(os.fsdecode(given))  # noqa: PTH100
        with suppress(ValueError):
            path = importlib.util.source_from_cache(path)
        if path in self._seen:
            return
        self._seen.add(path)
        if event == "open" and arguments[2] & os.O_ACCMODE == os.O_WRONLY:
            return  # The code's own output, even if it reads that later
        if folder := next((root for root in _INSTALLED if path.startswith(root)), None):
            package = path.removeprefix(folder).partition("/")[0].partition(".")[0]
            if package in ("cosim", "pyrope"):
                return
            if package != self._package:
                self._installed_packages.add(package)
                return
        elif path.startswith(self._ignored):
            return
        self._hash(path)

    def _hash(self, path: str) -> None:
        self._hashing.is_on = True
        try:
            with suppress(OSError):
                if Path(path).is_file():
                    self._digests[path] = hash_file(Path(path))
        finally:
            self._hashing.is_on = False
