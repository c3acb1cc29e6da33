"""Files that are either whole or absent, and folders that are never overwritten."""

import errno
import hashlib
import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from cosim.errors import InputError, RunError


def hash_file(file: Path) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def source_files(folder: Path) -> list[Path]:
    """Without what editors, git and builds leave there."""
    files = (file for file in sorted(folder.rglob("*")) if file.is_file())
    return [file for file in files if not any(map(_is_litter, file.relative_to(folder).parts))]


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name.endswith("~") or name in ("__pycache__", "build", "runs")


def hash_folder(folder: Path) -> str:
    return hash_json({str(f.relative_to(folder)): hash_file(f) for f in source_files(folder)})


def hash_json(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def write_text(file: Path, text: str) -> None:
    draft = file.with_name(f".{file.name}.part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(file)


def write_json(file: Path, content: object) -> None:
    write_text(file, json.dumps(content, indent=2, allow_nan=False, ensure_ascii=False) + "\n")


def read_versioned_json(file: Path, newest_version: int, what: str) -> dict[str, Any]:
    """`what` says, for the error, what the file's folder should be and how to get one."""
    try:
        content: dict[str, Any] = json.loads(file.read_bytes())
        too_new = content["format_version"] > newest_version
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file.parent} has no readable {file.name}. Give {what}.") from error
    if too_new:
        raise InputError(
            f"{file} has format_version {content['format_version']}, and this release reads up to "
            f"{newest_version}. Upgrade rope-cosim."
        )
    return content


def require_unused(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already exists, and is never overwritten. Give another --out.")


def make_unused(folder: Path) -> None:
    require_unused(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make {folder}: {error.strerror}. Give another --out.") from error


def claim_output(out: Path | None, name: str) -> Path:
    """The folder that the user gave, or a new one under runs/."""
    if out:
        make_unused(out)
        return out.absolute()
    stem = f"{name}-{datetime.now():%Y%m%d-%H%M%S}"
    folder, attempt = Path("runs", stem), 1
    while True:
        try:
            folder.mkdir(parents=True)
            return folder.absolute()
        except FileExistsError:
            attempt += 1
            folder = Path("runs", f"{stem}-{attempt}")
        except OSError as error:
            raise InputError(f"cannot make {folder}: {error.strerror}. Give --out DIR.") from error


@contextmanager
def full_disk_explained(out: Path | None = None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise RunError(
            f"the disk is full: {error.filename or out or 'a file'} could not be written "
            f"({os.strerror(error.errno)}). What was recorded before can be read. Free some space, "
            "or move --out or COSIM_CACHE_DIR to another disk."
        ) from error


def finite_or_none(value: float) -> float | None:
    """JSON has no NaN."""
    return float(value) if math.isfinite(value) else None
