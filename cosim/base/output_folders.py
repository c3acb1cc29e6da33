"""Folders for output, which are never overwritten."""

from datetime import datetime
from pathlib import Path

from cosim.base.errors import InputError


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
