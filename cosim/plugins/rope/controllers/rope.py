"""`rope`: three candidates are checked, and the first that qualifies is used."""

import itertools
from collections.abc import Iterable, Mapping
from functools import partial

from cosim.base.stations import CLOUD, Route
from cosim.base.units import NS_PER_MS, to_ns
from cosim.controllers.options import require_flag
from cosim.plugins.relay.messages import Candidate
from cosim.plugins.rope.cloud import PATH_IDS
from cosim.plugins.rope.controllers.planning import Case, PlanningController
from pyrope.mending import mend_from_all
from pyrope.parameters import CHECK_LEADS_S, CHECK_TIMER_S, OLDEST_MEASUREMENT_S
from pyrope.verification import Link, PathCheck

_MOST_ADVANCE_NS = 100 * NS_PER_MS  # The paper's three rounds then still fit after the reports


class RopeController(PlanningController):
    """With `orders_ahead` false it has the paper's timing."""

    candidate_count = len(CHECK_LEADS_S)

    def __init__(self, orders_ahead: bool = True) -> None:
        self._orders_ahead = require_flag("orders_ahead", orders_ahead)
        self._path_numbers = itertools.count()
        self._open: list[tuple[Case, PathCheck]] = []

    def choose(self, cases: list[Case]) -> None:
        """Orders the checks, and sets the timers that judge them."""
        self._open = [(case, PathCheck([c.route for c in case.candidates])) for case in cases]
        self._passed_dbm: dict[Link, float] = {}
        if self._orders_ahead:
            self._order_ahead(cases)
            return
        for rank, lead_s in enumerate(CHECK_LEADS_S):
            # Its orders, and those of each later round, wait for the computing.
            turns_after = self.candidate_count - rank
            start_ns = self.switchover_ns - to_ns(lead_s) - turns_after * self._advance_ns
            deadline_ns = start_ns + to_ns(CHECK_TIMER_S)
            self.cloud.call_at(
                start_ns - self._advance_ns, partial(self._order_checks, rank, deadline_ns)
            )
            self.cloud.call_at(deadline_ns, partial(self._conclude_checks, [rank]))

    @property
    def _advance_ns(self) -> int:
        """It knows how long it computes, and checks that much earlier, in whole microseconds."""
        return min(-(-self.cloud.known.compute_ns // 1000) * 1000, _MOST_ADVANCE_NS)

    def _order_ahead(self, cases: list[Case]) -> None:
        """All three paths at once: through relays, an order and its answer outlast the timer."""
        due_ns = self.switchover_ns - to_ns(CHECK_LEADS_S[0]) - self._advance_ns
        deadline_ns = self.switchover_ns - to_ns(CHECK_LEADS_S[-1]) - self._advance_ns
        stagger_ns = to_ns(OLDEST_MEASUREMENT_S) - to_ns(CHECK_LEADS_S[0])
        routes = self._number([candidate for case in cases for candidate in case.candidates])
        self.cloud.schedule_check(routes, due_ns, deadline_ns, self.switchover_ns, stagger_ns)
        self.cloud.call_at(deadline_ns, partial(self._conclude_checks, range(self.candidate_count)))
        # Most first paths will qualify, so only a few corrections are left for the last moments.
        for case in cases:
            self.order(case.candidates[0].route)

    def _order_checks(self, rank: int, deadline_ns: int) -> None:
        wanted = [case.candidates[rank] for case, check in self._open if check.start(rank)]
        if wanted:
            self.cloud.check(self._number(wanted), deadline_ns, self.switchover_ns)

    def _number(self, candidates: list[Candidate]) -> dict[int, Route]:
        routes = {}
        for candidate in candidates:
            path_id = candidate.path_id = next(self._path_numbers) % PATH_IDS
            routes[path_id] = candidate.route
        return routes

    def _conclude_checks(self, ranks: Iterable[int]) -> None:
        reports = self.cloud.take_link_reports().tolist()
        reported_dbm = {
            (sender, receiver): strength_dbm
            for deadline_ns, strength_dbm, _, sender, receiver in reports
            if deadline_ns == self.cloud.now_ns  # Any other came too late for its own round
        }
        self._passed_dbm |= reported_dbm
        for rank in ranks:
            self._conclude_rank(rank, reported_dbm)

    def _conclude_rank(self, rank: int, reported_dbm: dict[Link, float]) -> None:
        still_open: list[tuple[Case, PathCheck]] = []
        failed: list[tuple[Case, PathCheck]] = []
        for case, check in self._open:
            if check.start(rank):
                check.conclude(rank, reported_dbm)
            if check.winner:
                self._close(case, check, check.winner, f"path{rank + 1}")
            else:
                (still_open if check.has_path_after(rank) else failed).append((case, check))
        self._open = still_open
        mended = self._mend(failed)
        for case, check in failed:
            if route := mended[case.vehicle]:
                self._close(case, check, route, "mended")
            else:
                self._close(case, check, [case.vehicle, CLOUD], "fallback")

    def _mend(self, failed: list[tuple[Case, PathCheck]]) -> Mapping[int, Route | None]:
        if self.cloud.known.controller_keys.mending == "published":
            return {case.vehicle: check.mend(self.parameters.hop_limit) for case, check in failed}
        vehicles = [case.vehicle for case, _ in failed]
        return mend_from_all(self._passed_dbm, vehicles, CLOUD, self.parameters)

    def _close(self, case: Case, check: PathCheck, route: Route, chosen_by: str) -> None:
        for rank, candidate in enumerate(case.candidates):
            candidate.verdict = check.verdicts[rank]
            if rank in check.checked:
                candidate.measured_dbm = check.checked[rank].measured_dbm
        self.decide(case, route, chosen_by)
