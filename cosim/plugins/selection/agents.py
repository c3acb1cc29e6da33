"""The network process's side of `cosim.marl`, and the two messages between them."""

from typing import Any

import numpy as np
from msgspec import Struct

from cosim.bridge.wire import pack, unpack
from cosim.network import native
from cosim.network.native import ns
from cosim.plugins.selection.sensed import FACTS

SCORE = np.dtype(
    [(n, "i8") for n in ("station", "sent", "expected", "received", "collided", "heard")]
)


class Question(Struct):
    """With `grants`, rows of vehicle, slot and subchannel, it gives them. Otherwise it looks."""

    period_ns: int
    range_m: float
    grants: list[int] | None = None


class Looks(Struct):
    """As in agent-hub.h."""

    names: list[str]
    facts: bytes
    maps: list[memoryview]
    """In the order of `Map`."""
    scores: bytes


class Agents:
    """Holds an `ns3::AgentHub`."""

    def __init__(self, channel: Any, names: dict[int, str]) -> None:
        self._channel, self._names = channel, names
        self._hub: Any = None

    def answer(self, packed: bytes) -> bytes:
        """A `Question` with `Looks`, or with nothing."""
        question = unpack(packed, Question)
        if self._hub is None:
            period = native.time(question.period_ns)
            self._hub = ns.AgentHub(self._channel, period, question.range_m)
        if question.grants is not None:
            self._hub.Grant(np.array(question.grants, np.int64), len(question.grants) // 3)
            return b""
        seen = self._hub.Look()
        facts = native.to_array(seen.facts, np.dtype(f"V{FACTS.size}")).tobytes()
        maps = seen.reservedDbm, seen.rssiMw, seen.unheard
        return pack(
            Looks(
                [self._names[each[0]] for each in FACTS.iter_unpack(facts)],
                facts,
                [native.to_numbers(each, np.float32).data for each in maps],
                native.to_array(seen.scores, SCORE).tobytes(),
            )
        )
