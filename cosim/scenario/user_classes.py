"""Finds a user's controller or application, and checks that it takes the scenario's options."""

import difflib
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from cosim.base.errors import InputError
from cosim.scenario import user_code


def load_class(key: str, reference: str, parameter: str, method: str = "start") -> Any:
    """`parameter` is what that method is given."""
    module, name = user_code.load_module(key, reference)
    if name is None:
        names = [
            member
            for member, kind in inspect.getmembers(module, inspect.isclass)
            if kind.__module__ == module.__name__ and hasattr(kind, method)
        ]
        if len(names) != 1:
            raise InputError(
                f"{key}: {module.__file__} has {len(names)} classes with a method {method}. Name "
                f"one, as in {reference}:{names[0] if names else 'Class'}."
            )
        (name,) = names
    kind = user_code.find_member(key, module, name)
    if not callable(getattr(kind, method, None)):
        raise InputError(
            f"{key}: {name} in {module.__file__} needs a method {method}(self, {parameter})."
        )
    return kind


def require_accepted(
    key: str, title: str, kind: Callable[..., object], given: Mapping[str, object]
) -> None:
    """The options are the keywords of the class."""
    parameters = inspect.signature(kind).parameters.values()
    named = {p.name: p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
    for name in (name for name in given if name not in named and not takes_any):
        if not named:
            raise InputError(f"{key}.{name}: {title} has no options. Leave it out.")
        nearest = difflib.get_close_matches(name, named, n=1)
        raise InputError(
            f"{key}.{name}: {title} has no such option. "
            + (f"Did you mean {nearest[0]}? " if nearest else "")
            + f"Give any of: {', '.join(named)}."
        )
    for parameter in parameters:
        if parameter.default is parameter.empty and parameter.kind is parameter.POSITIONAL_ONLY:
            raise InputError(f"{key}: {title} takes {parameter.name} only by position. Name it.")
    for name, parameter in named.items():
        if parameter.default is parameter.empty and name not in given:
            raise InputError(f"{key}.{name}: {title} needs it. Give it a value.")
