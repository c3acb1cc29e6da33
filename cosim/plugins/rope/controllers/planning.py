"""What the methods that plan share: from reports to a topology, and from a path to an order."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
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
WAIT_FOR_REPORTS_NS = 200 * NS_PER_MS
_RELAYED_CYCLES = 8
_MOST_HOPS_ON_BOARD = 3  # Longer paths crowd into the same few relays, and come late


@dataclass
class Case:
    """One vehicle in one cycle."""

    vehicle: int
    warned: bool
    direct_dbm: float
    direct_sigma_db: float
    candidates: list[Candidate]


class _Order(NamedTuple):
    route: Route
    until_ns: int


@dataclass(frozen=True)
class Outlook:
    """The virtual topology of the coming switchover."""

    stations: list[int]
    """By node of the topology."""
    topology: VirtualTopology

    @cached_property
    def nodes(self) -> dict[int, int]:
        """By station."""
        return {station: node for node, station in enumerate(self.stations)}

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
        hops = cloud.known.controller_keys.planned_hops
        if hops := hops or (_MOST_HOPS_ON_BOARD if cloud.known.on_board else None):
            hop_limit = min(hops + 1, self.parameters.hop_limit)
            self.parameters = replace(self.parameters, hop_limit=hop_limit)
        self._predict = self.models.motion_model
        self._own_solver = None
        if is_reference(solver := cloud.known.parameters.solver):
            from cosim.plugins.rope.own_solver import OwnSolver  # networkx is slow to import

            self._own_solver = OwnSolver(solver, self.parameters)
        self.histories: dict[int, deque[Sample]] = {}
        self._cells: dict[int, int] = {}
        """By vehicle, the one that took its last report."""
        self._ordered: dict[int, _Order] = {}
        """Each vehicle's last."""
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
        for node, paths in ranked.items():
            self._prefer_present(outlook, node, paths)
        return outlook.to_candidates(ranked)

    def _prefer_present(self, outlook: Outlook, node: int, paths: list[Path[int]]) -> None:
        """The path in use comes first if none is stronger or shorter, which saves orders."""
        last = self._ordered.get(outlook.stations[node])
        if not paths or not last or last.until_ns < self.switchover_ns:
            return
        if not set(last.route) <= outlook.nodes.keys():
            return
        nodes = [outlook.nodes[station] for station in last.route]
        strength = outlook.topology.graph.find_strength(nodes)
        if strength >= paths[0].strength and len(nodes) <= len(paths[0].nodes):
            others = [path for path in paths if path.nodes != nodes]
            paths[:] = [Path(nodes, strength), *others][: self.candidate_count]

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
        last, switchover_ns = self._ordered.get(route[0]), self.switchover_ns
        standing = last.route if last and last.until_ns > switchover_ns else None
        if (None if is_release else route) != standing:
            cycles = 0 if is_release else _RELAYED_CYCLES
            self.cloud.activate(route, switchover_ns, cycles=cycles)
            self._ordered[route[0]] = _Order(route, switchover_ns + cycles * self.cloud.cycle_ns)

    def _plan(self) -> None:
        heard = self._read_reports(self.cloud.take_reports(), cycle_start_ns=self.switchover_ns)
        self.switchover_ns += self.cloud.cycle_ns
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
        latest = np.sort(reports, order="time_ns")
        self._cells |= zip(latest["vehicle"].tolist(), latest["base_station"].tolist(), strict=True)
        for vehicle in forgotten:
            self._ordered.pop(vehicle, None)
            self._cells.pop(vehicle, None)
        return heard

    def build_cases(self, heard: list[int], vehicles: Vehicles) -> list[Case]:
        """One for each vehicle that was heard. `vehicles` is as predicted."""
        known = self.cloud.known
        sites_m, model = known.base_stations_m[:, :2], self.models.strength_model
        cells = np.array([self._cells[vehicle] for vehicle in heard])
        topology = build_topology(
            vehicles, sites_m, model, known.density_level, self.parameters, cells
        )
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
