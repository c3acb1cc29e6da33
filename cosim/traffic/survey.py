"""SUMO alone, to see when and where a map has traffic."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from cosim.bridge.peers import Crew, Peer
from cosim.units import NS_PER_S, to_ns
from pyrope.arrays import Floats


class Survey:
    def __init__(self, traffic: Peer, begin_ns: int) -> None:
        self._traffic, self._begin_ns = traffic, begin_ns
        self.begin_s = begin_ns / NS_PER_S

    def states(self, after_s: float) -> np.ndarray:
        """The times of the calls must grow."""
        return np.asarray(
            self._traffic.call("advance", time_ns=self._begin_ns + to_ns(after_s))["states"]
        )

    def positions_m(self, after_s: float) -> Floats:
        states = self.states(after_s)
        return np.column_stack([states["x_m"], states["y_m"]])

    def is_over(self) -> bool:
        return not self._traffic.call("count_expected")


@contextmanager
def survey_traffic(arguments: list[str]) -> Iterator[Survey]:
    with Crew() as crew:
        traffic = crew.start_traffic()
        opened = traffic.call("open", arguments=arguments, outputs=str(crew.scratch / "sumo"))
        yield Survey(traffic, opened["begin_ns"])
