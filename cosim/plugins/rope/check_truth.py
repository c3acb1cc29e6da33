"""Whether each checked path was truly sound when its LCMs were due. It is for the record alone."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise
from typing import NamedTuple

import numpy as np

from cosim.base.stations import CLOUD, NOBODY
from cosim.base.units import NS_PER_S
from cosim.network.protocol import Network
from cosim.plugins.relay.scoring import measure_connectivity, name_faults, parameters_of
from cosim.plugins.rope.messages import CheckRound, TrueCheck


class TrueLink(NamedTuple):
    """One link of a checked path."""

    strength_dbm: float
    connectivity: float
    fault: str
    """Empty if it would pass."""


TrueLinks = dict[tuple[int, int], TrueLink]
MeasureLinks = Callable[[CheckRound, Collection[int]], TrueLinks]
"""Of the round's links, those from these senders."""


_GONE, _NO_CELL = (TrueLink(np.nan, np.nan, fault) for fault in ("gone", "no_cell"))


@dataclass
class _Round:
    checks: CheckRound
    times_ns: tuple[int, int, int]
    """When it was ordered, when its first LCM was due, and its deadline."""
    senders_by_time_ns: dict[int, set[int]]
    links: TrueLinks = field(default_factory=dict)


class CheckTruth:
    """Holds each round of checks until all its links have been measured."""

    def __init__(self, measure: MeasureLinks, channel_period_of: Callable[[int], object]) -> None:
        """LCMs that are due within one period of the channel are measured together."""
        self._measure, self._channel_period_of = measure, channel_period_of
        self._rounds: list[_Round] = []
        self._truths: list[TrueCheck] = []

    def add(self, checks: CheckRound, dues_ns: Mapping[int, int], now_ns: int) -> None:
        """`dues_ns` is by sender."""
        firsts_ns: dict[object, int] = {}
        senders: dict[int, set[int]] = {}
        for due_ns, alike in groupby(sorted(dues_ns, key=dues_ns.__getitem__), dues_ns.__getitem__):
            first_ns = firsts_ns.setdefault(self._channel_period_of(due_ns), due_ns)
            senders.setdefault(first_ns, set()).update(alike)
        if senders:
            self._rounds.append(_Round(checks, (now_ns, min(senders), checks.deadline_ns), senders))

    @property
    def next_ns(self) -> float:
        """When `measure` must next be called."""
        return min(
            (min(round_.senders_by_time_ns) for round_ in self._rounds), default=float("inf")
        )

    def measure(self, now_ns: int) -> None:
        """The links whose LCMs are due just now."""
        for round_ in self._rounds:
            checks, links = round_.checks, round_.links
            if senders := round_.senders_by_time_ns.pop(now_ns, None):
                links |= self._measure(checks, senders)
            if not round_.senders_by_time_ns:
                for path_id, route in checks.routes.items():
                    found = [links.get(link, _GONE) for link in pairwise(route)]
                    faults, strengths_dbm = (
                        [f.fault for f in found],
                        [f.strength_dbm for f in found],
                    )
                    self._truths.append(
                        TrueCheck(
                            checks.switchover_ns,
                            path_id,
                            not any(faults),
                            *round_.times_ns,
                            strengths_dbm,
                            faults,
                        )
                    )
        self._rounds = [round_ for round_ in self._rounds if round_.senders_by_time_ns]

    def take(self, switchover_ns: int) -> list[TrueCheck]:
        """The verdicts for this switchover. Those for earlier ones are forgotten."""
        taken = [truth for truth in self._truths if truth.switchover_ns == switchover_ns]
        self._truths = [truth for truth in self._truths if truth.switchover_ns > switchover_ns]
        return taken


def measure_links(
    network: Network,
    checks: CheckRound,
    of_senders: Collection[int],
    *,
    errs: bool = False,
) -> TrueLinks:
    """Each of their links whose ends are there, as it is now.

    With `errs` it is judged as the stations would judge it, and otherwise by the truth.
    """
    scene, parameters = network.scene, parameters_of(network.scene)
    stations = np.fromiter(chain.from_iterable(checks.routes.values()), np.int64)
    # No link starts at the cloud, so none leads from one route's end into the next.
    wanted = np.isin(stations[:-1], np.fromiter(of_senders, np.int64), kind="sort")
    links = np.unique(stations[:-1][wanted] << 32 | stations[1:][wanted])
    ends = np.column_stack([links >> 32, links & 0xFFFFFFFF])
    here = np.append(scene.vehicles, CLOUD)
    ends = ends[(here[here.searchsorted(ends)] == ends).all(axis=1)]
    senders, receivers = ends.T.copy()
    receivers[receivers == CLOUD] = network.cells_of(senders[receivers == CLOUD])
    served = receivers != NOBODY
    measured = scene.measure(senders[served], receivers[served], errs=errs)
    lead_s = (checks.switchover_ns - scene.now_ns) / NS_PER_S
    lasting = measure_connectivity(scene, senders[served], receivers[served], lead_s, errs=errs)
    faults = name_faults(measured.rss_dbm, lasting, parameters)
    values = map(TrueLink, measured.rss_dbm.tolist(), lasting.tolist(), faults.tolist())
    unserved = dict.fromkeys(zip(*ends[~served].T.tolist(), strict=True), _NO_CELL)
    return unserved | dict(zip(zip(*ends[served].T.tolist(), strict=True), values, strict=True))
