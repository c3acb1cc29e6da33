"""`rope-plus`. docs/models/rope-plus.md explains it, and what each idea contributes."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD, Route
from cosim.base.units import NS_PER_MS, NS_PER_S
from cosim.plugins.relay.controllers import ReactiveController
from cosim.plugins.rope.cloud import MOST_THINNING, RopeCloud
from cosim.plugins.rope.controllers.fleet_view import FleetView
from cosim.plugins.rope.controllers.plan_notes import explain_plan
from pyrope.arrays import Floats
from pyrope.measured.assignment import STREAM_BPS, Assignment, Ideas, Thinning, Way
from pyrope.parameters import Parameters

IDEAS = (
    "lcms",
    "airtime",
    "balance",
    "interference",
    "cell-loads",
    "lookahead",
    "fallback",
    "thinning",
)

_ORDERS_LEAD_NS = 130 * NS_PER_MS
_MOST_ADVANCE_NS = 100 * NS_PER_MS  # For its computing
_SURVEYS_TRAVEL_NS = 50 * NS_PER_MS
_SURVEYS_SPREAD_NS = 100 * NS_PER_MS  # As ns3::RopeProtocol has it
_LCMS = 3
_LEAST_THINNED_HZ = 10  # The default service's rate, and a CAM's highest
_LEFT_ALONE_DB = 6  # So far above its threshold a vehicle stays direct, and needs no order
_SCALE_WEIGHT, _MOST_SCALE_RATIO = 0.3, 1.25


class _Order(NamedTuple):
    route: Route
    keep_one_in: int
    from_ns: int


class RopePlusController:
    """Plans from what the vehicles and the cells measure. `without` leaves ideas out."""

    wants_reports = False

    def __init__(self, without: Sequence[str] = ()) -> None:
        if not isinstance(without, list | tuple) or not all(idea in IDEAS for idea in without):
            raise InputError(
                f"controller.options.without: give a list of any of {', '.join(IDEAS)}."
            )
        self._uses = uses = set(IDEAS) - set(without)
        self.falls_back = "fallback" in uses
        self.relay_below_dbm = ReactiveController().relay_below_dbm if self.falls_back else None
        self.survey_lcms = _LCMS if "lcms" in uses else 0
        self._ideas = Ideas(
            "airtime" in uses, "balance" in uses, "lookahead" in uses, "interference" in uses
        )
        self._routes: dict[int, Route] = {}
        self._ordered: dict[int, _Order] = {}
        """Each vehicle's last."""
        self._thinned: dict[int, int] = {}

    def start(self, cloud: RopeCloud) -> None:
        """Asks for the surveys, and sets the first timer, if a path can lead anywhere."""
        self.cloud, self.switchover_ns = cloud, cloud.now_ns
        if not (cells := len(cloud.known.base_stations_m)):
            return
        self.parameters = Parameters(**asdict(cloud.known.parameters))
        self._lead_ns = _ORDERS_LEAD_NS + min(cloud.known.compute_ns, _MOST_ADVANCE_NS)
        turn_ns = self.find_turn_ns()
        self.survey_lead_ns = (_SURVEYS_TRAVEL_NS - turn_ns) % cloud.cycle_ns
        age_s = (self._lead_ns + _SURVEYS_TRAVEL_NS + _SURVEYS_SPREAD_NS / 2) / NS_PER_S
        self._view = FleetView(
            cloud,
            self.parameters,
            age_s,
            has_lcms=self.survey_lcms > 0,
        )
        self._scales, self._planned_loads = np.ones(cells), np.zeros(cells)
        cloud.call_at(cloud.now_ns + turn_ns, self._plan)

    def find_turn_ns(self) -> int:
        """How far into each cycle it plans: as late as lets its paths begin at the switchover."""
        return self.cloud.cycle_ns - self._lead_ns

    def _plan(self) -> None:
        cloud = self.cloud
        self.switchover_ns += cloud.cycle_ns
        self._from_ns = cloud.now_ns + self._lead_ns
        cloud.call_at(cloud.now_ns + cloud.cycle_ns, self._plan)
        self.measured_loads = cloud.take_cell_loads()
        if "cell-loads" in self._uses:
            self._learn_scales()
        self.heard, links = self._view.look(self._from_ns)
        if links is None:
            return
        self.links = links
        rates_bps = np.array([cloud.vehicles[vehicle].uplink_bps for vehicle in self.heard])
        self.assignment = Assignment(
            links,
            rates_bps,
            self._list_ways(),
            self._scales,
            self.parameters.hop_limit,
            self._ideas,
            self._find_thinning(rates_bps) if "thinning" in self._uses else None,
        )
        self.choose()

    def choose(self) -> None:
        """Settles the ways of `assignment`, and has them ordered."""
        self.assignment.improve(self.cloud.known.random)
        self.order_all()

    def _learn_scales(self) -> None:
        """A full cell hides how much is asked of it, and an idle one has no service yet."""
        measured, planned = self.measured_loads, self._planned_loads.clip(1e-9)
        ratios = measured / planned
        tells = (planned > 0.1) & (ratios > 0.3) & ((measured < 0.97) | (ratios > 1))
        scales = self._scales * np.where(tells, ratios.clip(0.5, 2), 1) ** _SCALE_WEIGHT
        # Far from the others' is no property of a cell, but traffic that has left its paths.
        usual = np.median(scales[planned > 0.1]) if tells.any() else np.median(scales)
        self._scales = scales.clip(usual / _MOST_SCALE_RATIO, usual * _MOST_SCALE_RATIO)

    def _find_thinning(self, rates_bps: Floats) -> Thinning:
        """A stream is never thinned, and no other vehicle to below the least rate."""
        rates_hz = np.array([self.cloud.vehicles[vehicle].uplink_hz for vehicle in self.heard])
        most = (rates_hz // _LEAST_THINNED_HZ).clip(1, MOST_THINNING).astype(int)
        present = np.array([self._thinned.get(vehicle, 1) for vehicle in self.heard])
        return Thinning(np.where(rates_bps < STREAM_BPS, most, 1), present)

    def _list_ways(self) -> list[Way]:
        """Those of the last plan, where all their vehicles are still heard."""
        nodes = {vehicle: node for node, vehicle in enumerate(self.heard)}
        routes = (self._routes.get(vehicle, [vehicle, CLOUD])[:-1] for vehicle in self.heard)
        return [
            [nodes[vehicle] for vehicle in (route if nodes.keys() >= set(route) else route[:1])]
            for route in routes
        ]

    def _route(self, way: Way) -> Route:
        return [*(self.heard[node] for node in way), CLOUD]

    def order_all(self) -> None:
        """An order holds for two cycles, so one that has not changed goes every other."""
        cloud, ways, direct = self.cloud, self.assignment.ways, self.links.uplinks.at_end
        self._planned_loads = self.assignment.find_cell_loads()
        self._routes = {self.heard[way[0]]: self._route(way) for way in ways}
        oldest_ns = self._from_ns - 2 * cloud.cycle_ns
        self._ordered = {
            v: order for v, order in self._ordered.items() if order.from_ns > oldest_ns
        }
        self._thinned = dict(zip(self.heard, self.assignment.keep_one_in.tolist(), strict=True))
        alone_dbm = (self.relay_below_dbm or -np.inf) + _LEFT_ALONE_DB
        is_weak = (direct.mean_dbm - direct.sigma_db < alone_dbm).tolist()
        for node, (vehicle, route) in enumerate(self._routes.items()):
            last, keep_one_in = self._ordered.get(vehicle), self._thinned[vehicle]
            standing = (last.route, last.keep_one_in) if last else None
            by_itself = [vehicle, CLOUD], 1
            is_needed = is_weak[node] or (route, keep_one_in) != (standing or by_itself)
            if is_needed and (route, keep_one_in) != standing:
                cloud.activate(route, self._from_ns, keep_one_in=keep_one_in)
                self._ordered[vehicle] = _Order(route, keep_one_in, self._from_ns)
        explain_plan(cloud, self.switchover_ns, self.heard, self.links, ways)
