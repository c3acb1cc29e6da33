"""Records the trace sources that a scenario lists."""

from collections.abc import Iterator

import numpy as np

from cosim.base.errors import InputError
from cosim.bridge.messages.network import SOURCE
from cosim.network import native
from cosim.network.attributes import find_type, refuse_unknown, sources_of
from cosim.network.native import ns


class TraceSources:
    """Making it checks the names. `recorder` is its `ns3::SourceRecorder`."""

    def __init__(self, sources: list[str], origin_ns: int) -> None:
        native.load("cosim-bridge", ["source-recorder"])
        self._sources, self.recorder = sources, ns.SourceRecorder(native.time(origin_ns))
        for place, source in enumerate(sources):
            self._add(f"trace.sources.{place}", source)

    def take_rows(self) -> np.ndarray:
        """What they gave since the last call."""
        return native.to_array(self.recorder.TakeRows(), SOURCE)

    def find_cautions(self) -> Iterator[str]:
        """For each that never appeared."""
        for place, source in enumerate(self._sources):
            if not self.recorder.WasFound(place):
                yield f"trace.sources.{place}: no station, channel or loss model had {source}."

    def _add(self, key: str, source: str) -> None:
        type_name, _, name = source.rpartition("::")
        type_id = holder = find_type(key, type_name)
        known = sources_of(holder)
        while holder.HasParent():
            holder = holder.GetParent()
            known |= sources_of(holder)
        if name not in known:
            raise refuse_unknown(key, source, [f"{type_name}::{other}" for other in known])
        if not self.recorder.Add(type_id, name):
            raise InputError(
                f"{key}: {source} is a {known[name].callback}, and not one number, time or packet. "
                "Connect it in a network.setup hook."
            )
