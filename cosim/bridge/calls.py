"""A call to a worker is one of its methods. The method's annotations are the messages' types."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar, get_type_hints

import msgspec

Content = TypeVar("Content")


class Request(msgspec.Struct, Generic[Content]):
    """From the bridge to a worker."""

    method: str
    arguments: Content


class Reply(msgspec.Struct, Generic[Content]):
    """The result, or the message of an InputError or of a RunError."""

    result: Content | None = None
    busy_s: float = 0
    refusal: str | None = None
    failure: str | None = None


class MessageTypes(NamedTuple):
    """Those of one method."""

    arguments: type[msgspec.Struct]
    request: Any
    reply: Any


@cache
def message_types_of(method: Callable[..., Any]) -> MessageTypes:
    hints = get_type_hints(method)
    _, *parameters = inspect.signature(method).parameters.values()
    fields = [
        (p.name, hints[p.name], msgspec.NODEFAULT if p.default is p.empty else p.default)
        for p in parameters
    ]
    arguments = msgspec.defstruct(method.__name__, fields)
    request: Any = Request
    reply: Any = Reply
    return MessageTypes(arguments, request[arguments], reply[hints["return"]])
