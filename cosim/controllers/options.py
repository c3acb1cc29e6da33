"""Checks `controller.options`, and words what is wrong with them."""

import difflib
import inspect
import json
from collections.abc import Callable, Mapping

from cosim.base.errors import InputError
from cosim.scenario.spelling import as_flag, as_number

_KEY = "controller.options"


def require_accepted(method: str, kind: Callable[..., object], given: Mapping[str, object]) -> None:
    """The options are the keywords of the controller's class."""
    parameters = inspect.signature(kind).parameters.values()
    named = {p.name: p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
    for name in (name for name in given if name not in named and not takes_any):
        if not named:
            raise InputError(f"{_KEY}.{name}: {method} has no options. Leave it out.")
        nearest = difflib.get_close_matches(name, named, n=1)
        raise InputError(
            f"{_KEY}.{name}: {method} has no such option. "
            + (f"Did you mean {nearest[0]}? " if nearest else "")
            + f"Give any of: {', '.join(named)}."
        )
    for parameter in parameters:
        if parameter.default is parameter.empty and parameter.kind is parameter.POSITIONAL_ONLY:
            raise InputError(f"{_KEY}: {method} takes {parameter.name} only by position. Name it.")
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in given:
            raise InputError(f"{_KEY}.{name}: {method} needs it. Give it a value.")


def require_number(name: str, value: object, least: float, most: float) -> float:
    value = as_number(value, name)
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise InputError(
            f"{_KEY}.{name}: give a number from {least:g} to {most:g}; it is {json.dumps(value)}."
        )
    return float(value)


def require_flag(name: str, value: object) -> bool:
    value = as_flag(value)
    if not isinstance(value, bool):
        raise InputError(f"{_KEY}.{name}: give true or false; it is {json.dumps(value)}.")
    return value
