"""Checks what an application passes. ns-3 would abort, and name none of the user's lines."""

import inspect
import math
from numbers import Real
from typing import Any

_LATEST_NS = 2**62


def require_number(name: str, value: Any, least: float = 0, most: float = math.inf) -> float:
    is_number = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
    if not (is_number and least <= value <= most and math.isfinite(value)):
        limits = f" from {least:g}" * (least > -math.inf) + f" to {most:g}" * (most < math.inf)
        raise ValueError(f"{name} is {value!r}: give a number{limits}")
    return float(value)


def require_whole(name: str, value: Any, least: int = 0, most: int = 2**31 - 1) -> int:
    if type(value) is int and least <= value <= most:
        return value
    if not require_number(name, value, least, most).is_integer():
        raise ValueError(f"{name} is {value!r}: give a whole number")
    return int(value)


def require_ns(name: str, value: Any, least_ns: int = 0) -> int:
    try:
        return require_whole(name, value, least_ns, _LATEST_NS)
    except ValueError:
        raise ValueError(
            f"{name} is {value!r}: give whole nanoseconds, from {least_ns:_}. A second has "
            "1_000_000_000"
        ) from None


def require_bytes(name: str, value: Any, most: int) -> bytes:
    if not isinstance(value, bytes | bytearray | memoryview):
        raise TypeError(
            f"{name} is {type(value).__name__}: give bytes, as from text.encode(), struct.pack or "
            "json.dumps(...).encode()"
        )
    if len(given := bytes(value)) > most:
        raise ValueError(f"{name} has {len(given):,} bytes: give up to {most:,} a message")
    return given


def require_id(name: str, value: Any) -> str:
    if not isinstance(value, str) or value.split() != [value]:
        raise ValueError(f"{name} is {value!r}: give one of SUMO's ids, as text")
    return value


def require_function(action: Any) -> None:
    if not callable(action):
        raise TypeError(f"give a function to call, as in self.speak without (), not {action!r}")
    never_run = inspect.CO_COROUTINE | inspect.CO_GENERATOR | inspect.CO_ASYNC_GENERATOR
    if getattr(getattr(action, "__code__", None), "co_flags", 0) & never_run:
        raise TypeError(f"{action.__name__} would never run: write it without async or yield")
