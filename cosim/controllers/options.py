"""Checks the values of `controller.options`, and words what is wrong with them."""

import json

from cosim.base.errors import InputError
from cosim.scenario.spelling import as_flag, as_number

_KEY = "controller.options"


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
