"""Writes a first module from one of the templates."""

import re
from importlib import resources
from pathlib import Path

from cosim.base import installed
from cosim.base.errors import InputError
from cosim.base.hashing import source_files

TEMPLATES = {"loss": "loss-model", "application": "application", "radio": "radio"}
"""Each with the ending of its class's name."""


def write_module(folder: Path, template: str) -> None:
    name = folder.name
    if not re.fullmatch(r"[a-z][a-z0-9]*(?:[-_][a-z0-9]+)*", name):
        raise InputError(f"{name!r} is no name for a module. Give small letters, as in rain-loss.")
    if template not in TEMPLATES:
        raise InputError(f"--template: there is no {template!r}. Give {', '.join(TEMPLATES)}.")
    if folder.exists():
        raise InputError(f"{folder} already exists, and is never overwritten. Give another name.")
    words = re.split("[-_]", name)
    if words[-1] in ("loss", "app", "application", template):
        words.pop()
    stem = "-".join([*words, TEMPLATES[template]])
    headers = [
        folder / "include/ns3" for folder in (installed.ns3_folder(), installed.built_folder())
    ]
    if any((root / f).exists() for root in headers for f in (f"{name}-module.h", f"{stem}.h")):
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
