"""Turns what pydantic refuses into a line that names the key and the cure."""

import difflib
import json
from collections.abc import Iterator
from typing import Any, get_args

from pydantic_core import ErrorDetails

from cosim.scenario.keys import Scenario
from cosim.scenario.section import Section

_PLAINER = {
    "model_type": "should be an object, in braces",
    "dict_type": "should be an object, in braces",
    "multiple_of": "should be a whole number of seconds",
    "bool_type": "should be true or false",
    "float_type": "should be a number",
    "int_type": "should be a whole number",
    "string_type": "should be text",
    "list_type": "should be a list, in square brackets",
}


def key_of(problem: ErrorDetails) -> str:
    return ".".join(str(part) for part in problem["loc"])


def describe(problem: ErrorDetails) -> str:
    key = key_of(problem)
    if problem["type"] == "extra_forbidden":
        return f"{key}: no such key. The nearest valid key is {nearest_key(key)}."
    if problem["type"] == "missing":
        return f"{key}: is missing. Give it."
    if problem["type"] == "value_error":
        return f"{key}: {problem['ctx']['error']}."
    demand = _PLAINER.get(problem["type"], problem["msg"].removeprefix("Input "))
    given = json.dumps(problem["input"], default=str, ensure_ascii=False)
    return f"{key}: {demand[0].lower()}{demand[1:]}; it is {given[:60]}."


def nearest_key(wrong: str) -> str:
    """Compares the last parts too, so that a key in the wrong section is found."""
    parts = wrong.lower().split(".")
    index = next((part for part in parts if part.isdigit()), "0")
    sought = ".".join("N" if part.isdigit() else part for part in parts)

    def likeness(key: str) -> float:
        last = key.rpartition(".")[2]
        whole = difflib.SequenceMatcher(None, sought, key).ratio()
        return whole + difflib.SequenceMatcher(None, parts[-1], last).ratio() + (last == parts[-1])

    return max(all_keys(Scenario.whole()), key=likeness).replace(".N.", f".{index}.")


def all_keys(section: type[Section], prefix: str = "") -> Iterator[str]:
    """Sections included. N stands for a place in a list."""
    for name, field in section.model_fields.items():
        yield prefix + (field.alias or name)
        for inner, suffix in _sections_in(field.annotation):
            yield from all_keys(inner, f"{prefix}{name}{suffix}.")


def _sections_in(annotation: Any, suffix: str = "") -> Iterator[tuple[type[Section], str]]:
    if arguments := get_args(annotation):
        is_list = getattr(annotation, "__origin__", None) is list
        for argument in arguments:
            yield from _sections_in(argument, ".N" if is_list else suffix)
    elif isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation, suffix
