"""`rope`: pyrope's steps, each at its time in the cycle."""

import itertools
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from cosim.controllers.cloud import Cloud
from cosim.controllers.messages import Candidate, Decision
from cosim.stations import CLOUD, Route
from cosim.units import NS_PER_MS, NS_PER_S, to_ns
from pyrope.arrays import Floats
from pyrope.motion import Sample, predict_kinematic
from pyrope.parameters import CHECK_LEADS_S, CHECK_TIMER_S, HISTORY_SAMPLES, Parameters
from pyrope.routing.ranking import Router
from pyrope.topology import StrengthModel, build_topology, strength_in_dbm
from pyrope.verification import PathCheck

# Reports leave at the start of a cycle, and one may first have to find a relay.
_WAIT_FOR_REPORTS_NS = 400 * NS_PER_MS
_PATH_IDS = 2**16


@dataclass
class _Case:
    """One vehicle in one cycle."""

    vehicle: int
    warned: bool
    direct_dbm: float
    direct_sigma_db: float
    check: PathCheck
    predicted_dbm: list[float]
    path_ids: dict[int, int] = field(default_factory=dict)
    """By rank, for the candidates that were sent to be checked."""


class RopeController:
    wants_reports = True

    def __init__(
        self,
        model: StrengthModel,
        base_stations_m: Floats,
        density_level: int,
        parameters: Parameters,
    ) -> None:
        self._model = model
        self._base_stations_m = base_stations_m
        self._density_level = density_level
        self._parameters = parameters
        self._cycle_ns = to_ns(parameters.cycle_s)
        self._histories: dict[int, deque[Sample]] = {}
        self._relayed_until_ns: dict[int, int] = {}
        self._path_numbers = itertools.count()
        self._open_cases: list[_Case] = []

    def start(self, cloud: Cloud) -> None:
        self._cloud = cloud
        self._switchover_ns = cloud.now_ns
        cloud.call_at(cloud.now_ns + _WAIT_FOR_REPORTS_NS, self._plan)

    def _plan(self) -> None:
        cloud = self._cloud
        heard = self._read_reports(cycle_start_ns=self._switchover_ns)
        self._switchover_ns += self._cycle_ns
        self._open_cases = []
        for case in self._build_cases(heard):
            if case.check.candidates:
                self._open_cases.append(case)
            else:
                self._decide(case, [case.vehicle, CLOUD], "fallback" if case.warned else "direct")

        for rank, lead_s in enumerate(CHECK_LEADS_S):
            start_ns = self._switchover_ns - to_ns(lead_s)
            deadline_ns = start_ns + to_ns(CHECK_TIMER_S)
            cloud.call_at(start_ns, partial(self._order_checks, rank, deadline_ns))
            cloud.call_at(deadline_ns, partial(self._conclude_checks, rank))
        cloud.call_at(self._switchover_ns + _WAIT_FOR_REPORTS_NS, self._plan)

    def _read_reports(self, cycle_start_ns: int) -> list[int]:
        """The vehicles heard in this cycle. A silent one may have left, so it cannot relay."""
        heard = set()
        for report in np.sort(self._cloud.take_reports(), order="time_ns").tolist():
            time_ns, x_m, y_m, height_m, velocity_x_mps, velocity_y_mps, vehicle = report
            sample = Sample(time_ns / NS_PER_S, x_m, y_m, velocity_x_mps, velocity_y_mps, height_m)
            history = self._histories.setdefault(vehicle, deque(maxlen=HISTORY_SAMPLES))
            if not history or sample.time_s > history[-1].time_s:
                history.append(sample)
            if time_ns >= cycle_start_ns:
                heard.add(vehicle)

        oldest_s = (cycle_start_ns - HISTORY_SAMPLES * self._cycle_ns) / NS_PER_S
        for vehicle in [v for v, past in self._histories.items() if past[-1].time_s < oldest_s]:
            del self._histories[vehicle]
            self._relayed_until_ns.pop(vehicle, None)
        return sorted(heard)

    def _build_cases(self, heard: list[int]) -> Iterator[_Case]:
        if not heard:
            return
        parameters = self._parameters
        histories = [self._histories[vehicle] for vehicle in heard]
        predicted = predict_kinematic(histories, self._switchover_ns / NS_PER_S)
        topology = build_topology(
            predicted, self._base_stations_m, self._model, self._density_level, parameters
        )
        router = Router(
            topology.graph, topology.base_station, parameters.hop_limit, parameters.solver
        )
        stations = [*heard, CLOUD]
        first, second, mean_dbm, lasting = topology.links
        ends = np.array(stations)[[first, second]]
        self._cloud.explain_topology(self._switchover_ns, ends, mean_dbm, lasting)
        for node, vehicle in enumerate(heard):
            warned = bool(topology.warned[node])
            paths = router.rank(node, len(CHECK_LEADS_S)) if warned else []
            yield _Case(
                vehicle,
                warned,
                float(topology.direct.mean_dbm[node]),
                float(topology.direct.sigma_db[node]),
                PathCheck([[stations[step] for step in path.nodes] for path in paths]),
                [strength_in_dbm(path.strength, parameters) for path in paths],
            )

    def _order_checks(self, rank: int, deadline_ns: int) -> None:
        routes = {}
        for case in self._open_cases:
            if route := case.check.start(rank):
                case.path_ids[rank] = next(self._path_numbers) % _PATH_IDS
                routes[case.path_ids[rank]] = route
        if routes:
            self._cloud.check(routes, deadline_ns, self._switchover_ns)

    def _conclude_checks(self, rank: int) -> None:
        reports = self._cloud.take_link_reports().tolist()
        reported_dbm = {
            (sender, receiver): strength_dbm
            for deadline_ns, strength_dbm, _, sender, receiver in reports
            if deadline_ns == self._cloud.now_ns  # Any other came too late for its own round
        }
        still_open = []
        for case in self._open_cases:
            check = case.check
            if rank in case.path_ids:
                check.conclude(rank, reported_dbm)
            if check.winner:
                self._decide(case, check.winner, f"path{rank + 1}")
            elif check.has_path_after(rank):
                still_open.append(case)
            elif mended := check.mend(self._parameters.hop_limit):
                self._decide(case, mended, "mended")
            else:
                self._decide(case, [case.vehicle, CLOUD], "fallback")
        self._open_cases = still_open

    def _decide(self, case: _Case, route: Route, chosen_by: str) -> None:
        switchover_ns = self._switchover_ns
        if len(route) > 2:
            self._relayed_until_ns[case.vehicle] = switchover_ns + self._cycle_ns
        # Direct is what a vehicle does unbidden, once its last relay path has run out.
        if switchover_ns <= self._relayed_until_ns.get(case.vehicle, -1):
            self._cloud.activate(route, switchover_ns)

        check = case.check
        candidates = [
            Candidate(
                nodes,
                case.predicted_dbm[rank],
                check.verdicts[rank],
                case.path_ids.get(rank),
                check.checked[rank].measured_dbm if rank in check.checked else [],
            )
            for rank, nodes in enumerate(check.candidates)
        ]
        self._cloud.explain(
            Decision(
                route,
                switchover_ns,
                chosen_by,
                case.warned,
                case.direct_dbm,
                case.direct_sigma_db,
                candidates,
            )
        )
