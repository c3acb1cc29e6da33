"""The Wireshark script of a capture: the framework's part, the run's kinds, the plug-ins' parts."""

from importlib import resources

from cosim.scenario.keys import Trace
from cosim.scenario.registry import registry


def compose_dissector(keys: Trace) -> str:
    script = (resources.files("cosim.results") / "dissector.lua").read_text("utf-8")
    kinds = "".join(f'\n  [{code}] = "{kind.name}",' for code, kind in keys.kinds_by_code.items())
    parts = [script.replace(" --[[ The run's kinds ]] ", f"{kinds}\n")]
    # A block each, so that one's local names cannot hide another's.
    parts += [f"do\n{file.read_text('utf-8')}\nend\n" for file in registry().dissectors]
    return "\n".join(parts)
