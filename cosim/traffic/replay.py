"""A traffic process that plays back what SUMO did, for the runs of a sweep that share a seed."""

from pathlib import Path
from typing import Any

import msgspec

from cosim.bridge import wire

TAPE = "tape.msgpack"


class Worker:
    def open(self, tape: str) -> Any:
        self._tape = wire.decode(msgspec.msgpack.decode(Path(tape, TAPE).read_bytes()))
        return self._tape["opened"]

    def skip(self, time_ns: int) -> None:
        """The tape starts after the warm-up."""

    def drive(self, times_ns: list[int], commands: object = ()) -> list[Any]:
        assert not commands, "only runs that cannot act on traffic are given a tape"
        return [self._tape["snapshots"][time_ns] for time_ns in times_ns]

    def count_trouble(self) -> Any:
        return self._tape["trouble"]

    def close(self) -> None:
        self._tape = None
