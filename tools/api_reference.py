"""Prints docs/reference/api.md from the docstrings."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import cosim
import cosim.its
import cosim.marl
import pyrope
from cosim.controllers.knowledge import Knowledge
from cosim.network.protocol import Network
from cosim.scenario.registry import extend

_HEAD = """# Python reference

Made from the docstrings by `tools/api_reference.py`. These names keep working in later releases."""
_SECTIONS: dict[str, dict[str, Any]] = {
    "Running and reading": dict.fromkeys(
        ["run", "load", "Run", "load_modules", "InputError", "RunError"]
    ),
    "Applications": dict.fromkeys(
        [
            *("Station", "Message", "Sending", "Timer", "Detection"),
            *("Driver", "VehicleAhead", "LanePosition", "TrafficLight"),
        ]
    ),
    "ETSI's messages": {
        f"cosim.its.{name}": getattr(cosim.its, name) for name in cosim.its.__all__
    },
    "Resource selection": dict.fromkeys(["Sensed", "Choice"])
    | {f"cosim.marl.{n}": getattr(cosim.marl, n) for n in cosim.marl.__all__},
    "Controllers": {
        "Cloud": None,
        "cloud.known": Knowledge,
        **dict.fromkeys(["CLOUD", "Decision", "Candidate"]),
    },
    "Plug-ins": dict.fromkeys(
        ["Plugin", "Method", "MessageKind", "Table", "Headline", "Switchover", "V2vRadio"]
    )
    | dict.fromkeys(["UuRadio", "LossModel", "ReportPart", "Chart", "Section", "key", "Protocol"])
    | {"protocol.network": Network},
    "Routing": {"pyrope.top_paths": pyrope.top_paths, "pyrope.Path": pyrope.Path},
}
_CONSTANTS = {"CLOUD": "The last station of a route: whichever base station serves the one before."}


def _prose(text: str | None) -> str:
    """Without its examples."""
    return inspect.cleandoc(text or "").partition("\n\n>>>")[0]


def _signature(function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def _members(kind: type) -> Iterator[tuple[str, str]]:
    """Fields, properties and methods, as they are written and with their docstrings."""
    for owner in (c for c in reversed(kind.__mro__) if re.match("cosim|pyrope", c.__module__)):
        if owner is kind and kind.__bases__[-1].__name__ == kind.__name__:
            continue  # It only joins the plug-ins' parts
        (source,) = ast.parse(textwrap.dedent(inspect.getsource(owner))).body
        assert isinstance(source, ast.ClassDef)
        for node, following in pairwise([*source.body, ast.Pass()]):
            if isinstance(node, ast.FunctionDef):
                member = getattr(owner, node.name)
                arguments = _signature(member) if inspect.isfunction(member) else ""
                yield node.name + arguments, _prose(ast.get_docstring(node))
            elif isinstance(node, ast.AnnAssign):
                text = ast.literal_eval(following.value) if isinstance(following, ast.Expr) else ""
                default = ast.unparse(node.value) if node.value else "None"
                is_empty = default in ("None", "()", "[]", "''", "field(default_factory=dict)")
                name = ast.unparse(node.target) + ("" if is_empty else f"={default}")
                yield name, _prose(text)


def _extended(kind: Any) -> Any:
    return kind if kind is Network else extend(kind)  # A section has that name too


def _describe(name: str, thing: Any) -> Iterator[str]:
    title = name if thing else f"cosim.{name}"
    thing = thing or getattr(cosim, name)
    yield f"### `{title}{_signature(thing) if inspect.isfunction(thing) else ''}`"
    yield _CONSTANTS.get(name) or _prose(thing.__doc__)
    members = _members(_extended(thing)) if inspect.isclass(thing) else ()
    public = {m: text for m, text in members if m[0] != "_" and name != "UuRadio"}
    if plain := [f"`{member}`" for member, text in public.items() if not text]:
        yield f"It has {', '.join(plain)}."
    if told := [f"- `{m}`: {' '.join(text.split())}" for m, text in public.items() if text]:
        yield "\n".join(told)


def main() -> None:
    parts = [_HEAD]
    for heading, things in _SECTIONS.items():
        parts.append(f"## {heading}")
        parts += [part for name, thing in things.items() for part in _describe(name, thing)]
    print("\n\n".join(parts))


if __name__ == "__main__":
    main()
