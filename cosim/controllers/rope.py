"""`rope`: three candidates, each checked in its turn until one qualifies."""

import itertools
from functools import partial

from cosim import CLOUD
from cosim.controllers.cloud import PATH_IDS
from cosim.controllers.planning import Case, PlanningController
from cosim.stations import Route
from cosim.units import to_ns
from pyrope.parameters import CHECK_LEADS_S, CHECK_TIMER_S
from pyrope.verification import PathCheck


class RopeController(PlanningController):
    candidate_count = len(CHECK_LEADS_S)

    def __init__(self) -> None:
        self._path_numbers = itertools.count()
        self._open: list[tuple[Case, PathCheck]] = []

    def choose(self, cases: list[Case]) -> None:
        self._open = [(case, PathCheck([own.route for own in case.candidates])) for case in cases]
        for rank, lead_s in enumerate(CHECK_LEADS_S):
            start_ns = self.switchover_ns - to_ns(lead_s)
            deadline_ns = start_ns + to_ns(CHECK_TIMER_S)
            self.cloud.call_at(start_ns, partial(self._order_checks, rank, deadline_ns))
            self.cloud.call_at(deadline_ns, partial(self._conclude_checks, rank))

    def _order_checks(self, rank: int, deadline_ns: int) -> None:
        routes = {}
        for case, check in self._open:
            if route := check.start(rank):
                path_id = case.candidates[rank].path_id = next(self._path_numbers) % PATH_IDS
                routes[path_id] = route
        if routes:
            self.cloud.check(routes, deadline_ns, self.switchover_ns)

    def _conclude_checks(self, rank: int) -> None:
        reports = self.cloud.take_link_reports().tolist()
        reported_dbm = {
            (sender, receiver): strength_dbm
            for deadline_ns, strength_dbm, _, sender, receiver in reports
            if deadline_ns == self.cloud.now_ns  # Any other came too late for its own round
        }
        still_open = []
        for case, check in self._open:
            if case.candidates[rank].path_id is not None:
                check.conclude(rank, reported_dbm)
            if check.winner:
                self._close(case, check, check.winner, f"path{rank + 1}")
            elif check.has_path_after(rank):
                still_open.append((case, check))
            elif mended := check.mend(self.cloud.known.parameters.hop_limit):
                self._close(case, check, mended, "mended")
            else:
                self._close(case, check, [case.vehicle, CLOUD], "fallback")
        self._open = still_open

    def _close(self, case: Case, check: PathCheck, route: Route, chosen_by: str) -> None:
        for rank, candidate in enumerate(case.candidates):
            candidate.verdict = check.verdicts[rank]
            if rank in check.checked:
                candidate.measured_dbm = check.checked[rank].measured_dbm
        self.decide(case, route, chosen_by)
