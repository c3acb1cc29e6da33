"""What the methods that plan share: from reports to a topology, and from a path to an order."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cosim.base.stations import CLOUD, Route
from cosim.base.units import NS_PER_MS, NS_PER_S
from cosim.plugins.relay.messages import Candidate, Decision
from cosim.plugins.rope.cloud import RopeCloud
from cosim.plugins.rope.controllers.histories import read_reports
from cosim.plugins.rope.predictors import Predictors
from cosim.scenario.user_code import is_reference
from pyrope.motion import Sample, Vehicles
from pyrope.parameters import Parameters
from pyrope.routing.graph import Path
from pyrope.routing.router import rank_paths
from pyrope.topology import VirtualTopology, build_topology

# Reports leave at the start of a cycle, and one may first have to find a relay.
WAIT_FOR_REPORTS_NS = 400 * NS_PER_MS


@dataclass
class Case:
    """One vehicle in one cycle."""

    vehicle: int
    warned: bool
    direct_dbm: float
    direct_sigma_db: float
    candidates: list[Candidate]


class Outlook(NamedTuple):
    """The virtual topology of the coming switchover."""

    stations: list[int]
    """By node of the topology."""
    topology: VirtualTopology

    @property
    def warned_nodes(self) -> list[int]:
        """Those whose direct link may fail."""
        return [int(node) for node in np.flatnonzero(self.topology.warned)]

    def to_candidates(self, found: Mapping[int, Sequence[Path[int]]]) -> dict[int, list[Candidate]]:
        """With the predicted strength of each one's weakest link."""
        links, count = self.topology.links, len(self.stations)
        table_dbm = np.full((count, count), np.nan)
        table_dbm[links.first, links.second] = table_dbm[links.second, links.first] = links.mean_dbm
        return {
            node: [
                Candidate(
                    [self.stations[step] for step in path.nodes],
                    min(map(table_dbm.item, pairwise(path.nodes))),
                )
                for path in paths
            ]
            for node, paths in found.items()
        }


class PlanningController:
    """Once a cycle it finds candidates for each warned vehicle, and hands them to `choose`."""

    needs_model = True
    candidate_count = 1

    def start(self, cloud: RopeCloud) -> None:
        """Loads the motion model, and sets the first timer, if a path can lead anywhere."""
        self.cloud = cloud
        if not len(cloud.known.base_stations_m):
            return
        self.switchover_ns = cloud.now_ns
        self.models: Predictors = cloud.known.models
        self.parameters = Parameters(**asdict(cloud.known.parameters))
        self._predict = self.models.motion_model
        self._own_solver = None
        if is_reference(solver := cloud.known.parameters.solver):
            from cosim.plugins.rope.own_solver import OwnSolver  # networkx is slow to import

            self._own_solver = OwnSolver(solver, self.parameters)
        self.histories: dict[int, deque[Sample]] = {}
        self._relayed_until_ns: dict[int, int] = {}
        self._ordered: dict[int, Route] = {}
        cloud.call_at(cloud.now_ns + WAIT_FOR_REPORTS_NS, self._plan)

    def choose(self, cases: list[Case]) -> None:
        """Must `decide` each of these before the switchover. They all have a candidate."""
        for case in cases:
            self.decide(case, case.candidates[0].route, "path1")

    def find_candidates(self, outlook: Outlook) -> dict[int, list[Candidate]]:
        """By node."""
        topology, parameters = outlook.topology, self.parameters
        if self._own_solver:
            return self._own_solver.find_candidates(
                topology.links, outlook.stations, outlook.warned_nodes, self.candidate_count
            )
        ranked = rank_paths(
            topology.graph,
            outlook.warned_nodes,
            topology.base_station,
            count=self.candidate_count,
            hop_limit=parameters.hop_limit,
            solver=parameters.solver,
            is_diverse=self.cloud.known.controller_keys.candidates == "diverse",
        )
        return outlook.to_candidates(ranked)

    def decide(self, case: Case, route: Route, chosen_by: str) -> None:
        """Orders the route, and records why."""
        switchover_ns = self.switchover_ns
        self.order(route, is_release=chosen_by in ("direct", "fallback"))
        reasons = case.warned, case.direct_dbm, case.direct_sigma_db, case.candidates
        self.cloud.explain(Decision(route, switchover_ns, chosen_by, *reasons))

    def order(self, route: Route, *, is_release: bool = False) -> None:
        """For the coming switchover, unless the vehicle has been told just that.

        A release leaves the vehicle to itself, so that it may find a relay that the plan lacks.
        """
        vehicle, switchover_ns = route[0], self.switchover_ns
        if len(route) > 2:
            self._relayed_until_ns[vehicle] = switchover_ns + self.cloud.cycle_ns
        # Direct is what a vehicle does unbidden, once its last relay path has run out.
        is_needed = switchover_ns <= self._relayed_until_ns.get(vehicle, -1)
        if is_needed and self._ordered.get(vehicle) != route:
            self.cloud.activate(route, switchover_ns, cycles=0 if is_release else 2)
            self._ordered[vehicle] = route

    def _plan(self) -> None:
        heard = self._read_reports(self.cloud.take_reports(), cycle_start_ns=self.switchover_ns)
        self.switchover_ns += self.cloud.cycle_ns
        self._ordered.clear()
        cases = []
        if heard:
            histories = [self.histories[vehicle] for vehicle in heard]
            cases = self.build_cases(heard, self._predict(histories, self.switchover_ns / NS_PER_S))
        for case in cases:
            if not case.candidates:
                self.decide(case, [case.vehicle, CLOUD], "fallback" if case.warned else "direct")
        self.choose([case for case in cases if case.candidates])
        self.cloud.call_at(self.switchover_ns + WAIT_FOR_REPORTS_NS, self._plan)

    def _read_reports(self, reports: np.ndarray, cycle_start_ns: int) -> list[int]:
        """The vehicles heard in this cycle. A silent one may have left, so it cannot relay."""
        heard, forgotten = read_reports(
            reports, self.histories, cycle_start_ns, self.cloud.cycle_ns
        )
        for vehicle in forgotten:
            self._relayed_until_ns.pop(vehicle, None)
        return heard

    def build_cases(self, heard: list[int], vehicles: Vehicles) -> list[Case]:
        """One for each vehicle that was heard. `vehicles` is as predicted."""
        known = self.cloud.known
        sites_m, model = known.base_stations_m[:, :2], self.models.strength_model
        topology = build_topology(vehicles, sites_m, model, known.density_level, self.parameters)
        outlook, links = Outlook([*heard, CLOUD], topology), topology.links
        ends = np.array(outlook.stations)[[links.first, links.second]]
        self.cloud.explain_topology(self.switchover_ns, ends, links.mean_dbm, links.connectivity)
        candidates = self.find_candidates(outlook)
        columns = (column.tolist() for column in (topology.warned, *topology.direct))
        return [
            Case(vehicle, warned, mean_dbm, sigma_db, candidates.get(node, []))
            for node, (vehicle, warned, mean_dbm, sigma_db) in enumerate(
                zip(heard, *columns, strict=True)
            )
        ]
