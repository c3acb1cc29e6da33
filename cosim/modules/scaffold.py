"""Writes a first module from one of the templates."""

import re
from importlib import resources
from pathlib import Path

from cosim import installed
from cosim.errors import InputError
from cosim.files import source_files

TEMPLATES = ("loss", "application")


def write_module(folder: Path, template: str) -> None:
    name = folder.name
    if not re.fullmatch(r"[a-z][a-z0-9]*(?:[-_][a-z0-9]+)*", name):
        raise InputError(f"{name!r} is no name for a module. Give small letters, as in rain-loss.")
    if template not in TEMPLATES:
        raise InputError(f"--template: there is no {template!r}. Give {' or '.join(TEMPLATES)}.")
    if folder.exists():
        raise InputError(f"{folder} already exists, and is never overwritten. Give another name.")
    words = re.split("[-_]", name)
    ending = "loss-model" if template == "loss" else "application"
    stem = "-".join([*words[: -1 if words[-1] in ("loss", "app", "application") else None], ending])
    headers = [
        folder / "include/ns3" for folder in (installed.ns3_folder(), installed.built_folder())
    ]
    if any((own / f).exists() for own in headers for f in (f"{name}-module.h", f"{stem}.h")):
        raise InputError(f"ns-3 or rope-cosim has a {name} already. Give another name.")

    names = {
        "MODULE_NAME": name,
        "FILE_NAME": stem,
        "CLASS_NAME": stem.title().replace("-", ""),
        "GUARD_NAME": f"{stem}-h".upper().replace("-", "_"),
    }

    def fill(text: str) -> str:
        return re.sub("|".join(names), lambda found: names[found[0]], text)

    source = Path(str(resources.files("cosim.modules") / "templates" / template))
    for file in source_files(source):
        target = folder / fill(str(file.relative_to(source)))
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(fill(file.read_text()))
