"""Copies one of the shipped examples, for the user to run and to change."""

import shutil
from pathlib import Path

from cosim.base import installed
from cosim.base.errors import InputError


def copy_example(name: str, folder: Path) -> None:
    shipped = {path.name: path for path in (installed.built_folder() / "examples").iterdir()}
    if name not in shipped:
        raise InputError(f"there is no example {name!r}. Give {', '.join(sorted(shipped))}.")
    if folder.exists():
        raise InputError(f"{folder} already exists, and is never overwritten. Give another --out.")
    shutil.copytree(shipped[name], folder, ignore=shutil.ignore_patterns("__pycache__"))
