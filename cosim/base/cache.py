"""Work that is done once and found again by the content that it was made from."""

import json
import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import platformdirs
from filelock import FileLock

from cosim.base.code_hashes import hash_code
from cosim.base.errors import RunError
from cosim.base.hashing import hash_file, hash_json
from cosim.base.writing import write_json

_SEAL = "checksums.json"
_IN_USE_FOR_S = 600


def cache_folder() -> Path:
    chosen = os.environ.get("COSIM_CACHE_DIR")
    return Path(chosen).absolute() if chosen else platformdirs.user_cache_path("rope-cosim")


def cached(
    kind: str, recipe: object, build: Callable[[Path], object], *, is_of_code: bool = True
) -> Path:
    """The folder that `build` filled for this recipe, which must hold all of its inputs.

    It also rests on all the code that the module of `build` imports, unless it is a mere copy.
    An entry counts only once it is sealed, so one that was cut short or damaged is built again.
    """
    if is_of_code:
        recipe = [
            recipe,
            hash_code((build.func if isinstance(build, partial) else build).__module__),
        ]
    entry = cache_folder() / kind / hash_json(recipe)[:24]
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RunError(
            f"cannot make {entry.parent}: {error.strerror}. Set COSIM_CACHE_DIR to a folder that "
            "can be written to."
        ) from error
    with FileLock(entry.with_suffix(".lock")):
        if not _is_intact(entry):
            if entry.is_file():
                entry.unlink()
            shutil.rmtree(entry, ignore_errors=True)
            entry.mkdir()
            try:
                build(entry)
            except BaseException:
                shutil.rmtree(entry, ignore_errors=True)
                raise
            write_json(entry / _SEAL, _checksums(entry))
        with suppress(OSError):  # A cache that is only read is never trimmed
            (entry / _SEAL).touch()
    return entry


def trim(kind: str, most_bytes: int) -> None:
    """Removes the entries that were used longest ago. One that was used just now always stays."""
    entries = []
    for seal in (cache_folder() / kind).glob(f"*/{_SEAL}"):
        with suppress(OSError):  # Another process may be removing it
            size_bytes = sum(file.stat().st_size for file in seal.parent.rglob("*"))
            entries.append((seal.stat().st_mtime, size_bytes, seal.parent))
    kept_bytes = 0
    for used_s, size_bytes, entry in sorted(entries, reverse=True):
        kept_bytes += size_bytes
        if kept_bytes > most_bytes and time.time() - used_s > _IN_USE_FOR_S:
            shutil.rmtree(entry, ignore_errors=True)


def _checksums(entry: Path) -> dict[str, str]:
    files = (file for file in sorted(entry.rglob("*")) if file.is_file() and file.name != _SEAL)
    return {str(file.relative_to(entry)): hash_file(file) for file in files}


def _is_intact(entry: Path) -> bool:
    try:
        return bool(json.loads((entry / _SEAL).read_bytes()) == _checksums(entry))
    except (OSError, ValueError):
        return False
