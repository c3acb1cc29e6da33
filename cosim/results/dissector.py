"""The Wireshark script of a capture: the framework's part, the run's kinds, the plug-ins' parts."""

from importlib import resources

from cosim.scenario.keys import Trace
from cosim.scenario.plugins import MessageKind
from cosim.scenario.registry import registry


def compose_dissector(keys: Trace) -> str:
    script = (resources.files("cosim.results") / "dissector.lua").read_text("utf-8")
    kinds = "".join(f'\n  [{code}] = "{kind.name}",' for code, kind in keys.kinds_by_code.items())
    parts = [script.replace(" --[[ The run's kinds ]] ", f"{kinds}\n")]
    # A block each, so that one's local names cannot hide another's.
    parts += [f"do\n{file.read_text('utf-8')}\nend\n" for file in registry().dissectors]
    parts += [_describe_fields(kind) for kind in keys.kinds_by_code.values() if kind.fields]
    return "\n".join(parts)


def _describe_fields(kind: MessageKind) -> str:
    """The names were checked to be plain words."""
    fields = ", ".join(f'{{ "{name}", "{type_name}" }}' for name, type_name in kind.fields.items())
    return f'dissect_fields("{kind.name}", {kind.port}, {{ {fields} }})\n'
