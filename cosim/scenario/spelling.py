"""Brings each value that can mean only one thing into the form that its key has.

Whatever is not understood is left as it is, for the checks to name.
"""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from cosim.base.errors import InputError
from cosim.scenario.registry import registry

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,3})?)\s*(\S*)", re.ASCII)
_FLAGS = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}
_UNITS = {"m/s": "mps", "°": "deg", "b/s": "bps"}
_TRIMMED = {"method", "v2v_radio", "loss_model", "type_id", "overpass_url", "setup", "sources"}
_TRIMMED |= {"python", "routing", "uu_radio"}


def as_number(value: Any, key: str = "") -> Any:
    """Text may have the unit that ends the key's name, as "60 s" has for `duration_s`."""
    if not isinstance(value, str):
        return value
    found = _NUMBER.fullmatch(" ".join(value.lower().replace("−", "-").split()))
    if not found or (found[2] and not key.endswith("_" + _UNITS.get(found[2], found[2]))):
        return value
    return int(found[1]) if found[1].lstrip("+-").isdecimal() else float(found[1])


def as_whole(value: Any, key: str = "") -> Any:
    number = as_number(value, key)
    return int(number) if isinstance(number, float) and number.is_integer() else number


def as_flag(value: Any) -> Any:
    return _FLAGS.get(str(value).strip().lower(), value)


def as_choice(value: Any, choices: Iterable[str]) -> Any:
    return next((choice for choice in choices if _bare(choice) == _bare(value)), value)


def tidy_key(dotted: str, section: type[BaseModel] | None) -> str:
    """The parts that are ours. Those within attributes and options are the user's."""
    parts = []
    for part in dotted.split("."):
        if section and not part.strip().isdecimal():
            part = as_choice(part, section.model_fields)
            field = section.model_fields.get(part)
            section = next(_sections_in(field.annotation), None) if field else None
        parts.append(part)
    return ".".join(parts)


def tidy(content: dict[str, Any], section: type[BaseModel], prefix: str = "") -> dict[str, Any]:
    """A null stands for the default, and a dotted key for objects within each other."""
    fields, gathered = section.model_fields, dict[str, Any]()
    for given, value in content.items():
        name, dot, inner = tidy_key(given, section).partition(".")
        if dot and name in fields:
            value = {inner: value}
        elif dot:
            name = given
        if name in gathered:
            earlier = gathered[name]
            are_parts = isinstance(earlier, dict) and isinstance(value, dict)
            if not are_parts or earlier.keys() & value.keys():
                raise InputError(f"{prefix}{given}: the key is given twice. Keep one.")
            value = earlier | value
        gathered[name] = value
    return {
        name: _tidy_value(value, fields[name].annotation, prefix + name)
        if name in fields
        else value
        for name, value in gathered.items()
        if value is not None or name not in fields
    }


def _tidy_value(value: Any, annotation: Any, key: str) -> Any:
    forms, name = list(_forms_of(annotation)), key.rstrip("0123456789.").rpartition(".")[2]
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    for form in forms:
        if get_origin(form) is Literal:
            value = as_choice(value, get_args(form))
        elif get_origin(form) is list:
            if name == "bbox" and isinstance(value, str):
                value = value.strip("[]() ").split(",")
            items = value if isinstance(value, list | tuple) else [value]
            return [_tidy_value(v, get_args(form)[0], f"{key}.{n}") for n, v in enumerate(items)]
        elif get_origin(form) is dict and isinstance(value, dict):
            inner = get_args(form)[1]
            return {k: as_whole(v) for k, v in value.items()} if _is_whole(inner) else value
        elif isinstance(form, type) and issubclass(form, BaseModel) and isinstance(value, dict):
            return tidy(value, form, f"{key}.")
    if forms == [str]:
        return _tidy_text(str(value) if type(value) is int else value, name)
    if forms == [bool]:
        return as_flag(value)
    if _is_whole(annotation):
        return as_whole(value, name)
    return as_number(value, name) if float in forms and str not in forms else value


def _tidy_text(value: Any, name: str) -> Any:
    if name == "description" and isinstance(value, list):
        return " ".join(map(str, value))  # JSON has no text of several lines
    if name in ("method", "v2v_radio", "uu_radio"):
        known = getattr(registry(), f"{name}s")
        value = value if str(value) in known else as_choice(value, known)
    if name == "kinds" and isinstance(value, str):
        return value.strip().lower()
    return value.strip() if name in _TRIMMED and isinstance(value, str) else value


def _bare(text: object) -> object:
    if not isinstance(text, str):
        return text
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", text).strip().lower())


def _is_whole(annotation: Any) -> bool:
    return list(_forms_of(annotation)) == [int]


def _forms_of(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _forms_of(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for option in get_args(annotation):
            yield from _forms_of(option)
    elif annotation is not type(None):
        yield annotation


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    for form in _forms_of(annotation):
        if get_origin(form) is list:
            yield from _sections_in(*get_args(form))
        elif not get_origin(form) and isinstance(form, type) and issubclass(form, BaseModel):
            yield form
