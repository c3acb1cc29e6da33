"""Path check, with the fault set, for one warned vehicle in one cycle."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Literal

from pyrope.mending import CheckedPath, mend

Link = tuple[int, int]
Verdict = Literal["qualified", "failed", "skipped", "unneeded"]


class PathCheck:
    """For each rank in turn, call `start`, have the links of what it returns checked, and hand the
    reports to `conclude`. `winner` holds the first path that qualified; if none did, try `mend`.
    """

    def __init__(self, candidates: Sequence[list[int]]) -> None:
        self.candidates = candidates
        self.verdicts: list[Verdict] = ["unneeded"] * len(candidates)
        self.checked: dict[int, CheckedPath] = {}
        self.winner: list[int] | None = None
        self._faults: set[frozenset[int]] = set()

    def start(self, rank: int) -> list[int] | None:
        """The candidate of this rank, from 0, if it needs a link check."""
        if self.winner or rank >= len(self.candidates):
            return None
        return None if self.verdicts[rank] == "skipped" else self.candidates[rank]

    def has_path_after(self, rank: int) -> bool:
        """Whether a later candidate is still worth a check."""
        return any(verdict != "skipped" for verdict in self.verdicts[rank + 1 :])

    def conclude(self, rank: int, reported_dbm: Mapping[Link, float]) -> None:
        """A link, given as (sender, receiver), that has no report is faulty."""
        nodes = self.candidates[rank]
        links = list(pairwise(nodes))
        measured_dbm = [*map(reported_dbm.get, links)]
        self.checked[rank] = CheckedPath(nodes, measured_dbm)
        if None not in measured_dbm:
            self.verdicts[rank], self.winner = "qualified", nodes
            return
        faults = {frozenset(link) for link in links if link not in reported_dbm}
        self._faults |= faults
        self.verdicts[rank] = "failed"
        for later in range(rank + 1, len(self.candidates)):
            if not faults.isdisjoint(map(frozenset, pairwise(self.candidates[later]))):
                self.verdicts[later] = "skipped"

    def mend(self, hop_limit: int) -> list[int] | None:
        """A path from the sound parts of those that failed, if there is one."""
        return mend(list(self.checked.values()), self._faults, hop_limit)
