"""`rope-plus`. docs/models/rope-plus.md explains it, and what each idea contributes."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD, Route
from cosim.base.units import NS_PER_MS, NS_PER_S
from cosim.controllers.options import require_number
from cosim.plugins.relay.parameters import RELAY_BELOW_DBM
from cosim.plugins.rope.cloud import RopeCloud
from cosim.plugins.rope.controllers.fleet_view import FleetView
from cosim.plugins.rope.controllers.plan_notes import explain_plan
from pyrope.measured.assignment import Assignment
from pyrope.measured.prices import Way, Weights
from pyrope.measured.priors import DistancePrior, LearnedPrior, Prior
from pyrope.parameters import Parameters

IDEAS = (
    "capnet",
    "lcms",
    "airtime",
    "balance",
    "interference",
    "downlink",
    "cell-loads",
    "lookahead",
    "fallback",
)

_ORDERS_LEAD_NS = 130 * NS_PER_MS
_MOST_ADVANCE_NS = 400 * NS_PER_MS  # For its computing
_SURVEYS_TRAVEL_NS = 50 * NS_PER_MS
_SURVEYS_SPREAD_NS = 100 * NS_PER_MS  # As ns3::RopeProtocol has it
_LCMS, _LCM_CYCLES = 2, 4
_LIGHT_BPS = 30e3  # About the default service, at which `lcm_price` holds
_ORDER_HOLDS_CYCLES = 8
_LEFT_ALONE_DB = 3  # So far above its threshold a vehicle stays direct, and needs no order
_LEFT_ALONE_LOAD = 0.6  # In a fuller cell its LoadBias may make it leave
_SCALE_WEIGHT, _MOST_SCALE_RATIO = 0.3, 1.25


class _Order(NamedTuple):
    route: Route
    until_ns: int


class RopePlusController:
    """Plans from CAPNet and from what vehicles and cells measure. `without` leaves ideas out."""

    wants_reports = False

    def __init__(
        self,
        without: Sequence[str] = (),
        lcm_price: float = 0.008,
        strength_weight: float = Weights.strength_weight,
        full_load: float = Weights.full_load,
        keep_share: float = Weights.keep_share,
        keep_cost: float = Weights.keep_cost,
    ) -> None:
        if not isinstance(without, list | tuple) or not all(idea in IDEAS for idea in without):
            raise InputError(
                f"controller.options.without: give a list of any of {', '.join(IDEAS)}."
            )
        self._uses = uses = set(IDEAS) - set(without)
        self.needs_model = "capnet" in uses
        if "fallback" not in uses:
            self.falls_back = False
        self._lcm_price = require_number("lcm_price", lcm_price, 0, 1)
        self.survey_lcms = _LCMS if "lcms" in uses and not lcm_price else 0
        self._weights = Weights(
            require_number("strength_weight", strength_weight, 1e-4, 1),
            require_number("full_load", full_load, 0.1, 2),
            require_number("keep_share", keep_share, 0, 0.9),
            require_number("keep_cost", keep_cost, 0, 1),
            counts_airtime="airtime" in uses,
            balances="balance" in uses,
            looks_ahead="lookahead" in uses,
            counts_leaks="interference" in uses,
            counts_downlink="downlink" in uses,
        )
        self._routes: dict[int, Route] = {}
        self._ordered: dict[int, _Order] = {}
        """Each vehicle's last."""
        self._lcms_left: dict[int, int] = {}
        """By vehicle, the surveys before which it is yet to broadcast."""

    def start(self, cloud: RopeCloud) -> None:
        """Asks for the surveys, and sets the first timer, if a path can lead anywhere."""
        self.cloud, self.switchover_ns, known = cloud, cloud.now_ns, cloud.known
        if not (cells := len(known.base_stations_m)):
            return
        self.parameters = Parameters(**asdict(known.parameters))
        self._lead_ns = _ORDERS_LEAD_NS + min(known.compute_ns, _MOST_ADVANCE_NS)
        turn_ns = self.find_turn_ns()
        self.survey_lead_ns = (_SURVEYS_TRAVEL_NS - turn_ns) % cloud.cycle_ns
        age_s = (self._lead_ns + _SURVEYS_TRAVEL_NS + _SURVEYS_SPREAD_NS / 2) / NS_PER_S
        prior: Prior = DistancePrior(known.base_stations_m)
        if self.needs_model:
            prior = LearnedPrior(known.strength_model, known.density_level)
        self._view = FleetView(cloud, prior, self.parameters, age_s)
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
        sent_lcms = [*self._lcms_left]
        self._lcms_left = {v: left - 1 for v, left in self._lcms_left.items() if left > 1}
        self.heard, links = self._view.look(self._from_ns, None if self.survey_lcms else sent_lcms)
        if links is None:
            return
        self.links, filed = links, [cloud.vehicles[vehicle] for vehicle in self.heard]
        self._rates_bps = np.array([(each.uplink_bps, each.downlink_bps) for each in filed], float)
        self.assignment = Assignment(
            links, self._rates_bps, self._list_ways(), self._scales, self.parameters, self._weights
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

    def _order_lcms(self) -> None:
        """Their air time is fixed, and what they save grows with a vehicle's traffic."""
        rates = np.maximum(self._rates_bps.sum(axis=1) / _LIGHT_BPS, 1)
        is_worth = self.assignment.find_worth_of_lcms() * rates > self._lcm_price
        asked = [v for v in np.array(self.heard)[is_worth].tolist() if v not in self._lcms_left]
        self.cloud.order_lcms(asked, _LCMS, _LCM_CYCLES)
        self._lcms_left |= dict.fromkeys(asked, _LCM_CYCLES)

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
        """The paths that change or would run out, and the LCMs for the next plan."""
        cloud, ways, direct = self.cloud, self.assignment.ways, self.links.uplinks.at_end
        self._planned_loads = self.assignment.find_cell_loads()
        self._routes = {self.heard[way[0]]: self._route(way) for way in ways}
        self._ordered = {v: o for v, o in self._ordered.items() if o.until_ns > self._from_ns}
        searches = cloud.known.on_board and "fallback" in self._uses
        alone_dbm = RELAY_BELOW_DBM + _LEFT_ALONE_DB if searches else -np.inf
        is_full = searches & (self._planned_loads[self.links.cells] > _LEFT_ALONE_LOAD)
        would_leave = (is_full | (direct.mean_dbm - direct.sigma_db < alone_dbm)).tolist()
        for node, (vehicle, route) in enumerate(self._routes.items()):
            last = self._ordered.get(vehicle)
            if route != last.route if last else would_leave[node] or len(route) > 2:
                cloud.activate(route, self._from_ns, cycles=_ORDER_HOLDS_CYCLES)
                until_ns = self._from_ns + _ORDER_HOLDS_CYCLES * cloud.cycle_ns
                self._ordered[vehicle] = _Order(route, until_ns)
        if "lcms" in self._uses and self._lcm_price:
            self._order_lcms()
        explain_plan(cloud, self.switchover_ns, self.heard, self.links, ways)
