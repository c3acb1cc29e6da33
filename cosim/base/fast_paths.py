"""The one switch for the fast paths, which change no result. studies/speed.md has their gains."""

import os

from cosim.base.errors import InputError

_NAMES = ("ip-shortcut", "its-overhear", "native-net")


def is_on(name: str) -> bool:
    off = os.environ.get("COSIM_WITHOUT", "").replace(",", " ").split()
    if unknown := set(off) - set(_NAMES):
        raise InputError(
            f"COSIM_WITHOUT: there is no {min(unknown)}. Give any of {', '.join(_NAMES)}."
        )
    return name not in off
