"""Whether each checked path was truly sound when its LCMs were due. It is for the record alone."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from cosim.bridge.messages.network import TrueCheck
from cosim.bridge.messages.orders import CheckRound
from cosim.network.scoring import SoundLinks

MeasureLinks = Callable[[CheckRound, Collection[int]], SoundLinks]
"""Of the round's links, those from these senders."""


@dataclass
class _Round:
    checks: CheckRound
    times_ns: tuple[int, int, int]
    """When it was ordered, when its first LCM was due, and its deadline."""
    senders_by_time_ns: dict[int, set[int]]
    sound: SoundLinks = field(default_factory=dict)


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
            checks, sound = round_.checks, round_.sound
            if senders := round_.senders_by_time_ns.pop(now_ns, None):
                sound |= self._measure(checks, senders)
            if not round_.senders_by_time_ns:
                times_ns, is_sound = round_.times_ns, sound.__contains__
                self._truths += [
                    TrueCheck(
                        checks.switchover_ns,
                        path_id,
                        all(map(is_sound, pairwise(route))),
                        *times_ns,
                    )
                    for path_id, route in checks.routes.items()
                ]
        self._rounds = [round_ for round_ in self._rounds if round_.senders_by_time_ns]

    def take(self) -> list[TrueCheck]:
        """The verdicts that were reached since the last call."""
        truths, self._truths = self._truths, []
        return truths
