"""All that one vehicle has been told."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cosim.traffic.commands.lanes import Lanes
from cosim.traffic.commands.outcomes import RefusalError, Verdicts
from cosim.traffic.commands.speed import Speed
from cosim.traffic.commands.stops import Stops
from cosim.traffic.commands.way import is_in_junction

_USUAL_LANE_MODE, _LANE_GAP_BITS = 0b011001010101, 0b11 << 8


class Vehicle:
    """Each of its `actions` takes the command's row, its numbers and its words."""

    def __init__(self, sumo: Any, name: str) -> None:
        self._sumo, self._car, self._name = sumo, sumo.vehicle, name
        self._stops = Stops(sumo, name)
        self._speed = Speed(sumo, name, self._stops)
        self.lanes = Lanes(sumo, name)
        self._route: tuple[int, str, list[str]] | None = None
        """Its row, its id in SUMO, and its edges."""
        self._settings: dict[str, tuple[int, float]] = {}
        """By SUMO's getter: the row that set it, and the value."""
        self.actions: dict[str, Callable[..., None]] = {
            "speed": self._speed.hold,
            "acceleration": self._speed.accelerate,
            "route": self._reroute,
            "lane": self.lanes.change,
            "stop": self._stops.add,
            "resume": self._stops.resume,
            "safety_checks": self._turn_checks_off,
            "headway": self._set_headway,
        }

    def prepare_step(self) -> None:
        """Call it before each step."""
        self._speed.prepare_step()

    def review_step(self) -> Verdicts:
        """Call it after each."""
        yield from self._review_route()
        yield from self._speed.review_step()
        yield from self._stops.review_step()
        yield from self.lanes.review_step()
        for getter, (row, value) in self._settings.items():
            if getattr(self._car, getter)(self._name) != value:
                yield row, "a device of SUMO's, or a change of its type, undid it"

    def leave(self) -> Verdicts:
        """One that was only teleported comes back as a new vehicle, which SUMO drives."""
        yield from self._stops.leave()
        yield from self.lanes.end()
        with suppress(self._sumo.TraCIException):
            self._speed.release()

    def _reroute(self, row: int, *edges: str) -> None:
        car, name = self._car, self._name
        # In a junction it is too late to choose the next edge.
        place = car.getRouteIndex(name)
        route = list(car.getRoute(name)[place : place + 1 + is_in_junction(self._sumo, name)])
        # Given the type that is the vehicle's own since a headway was set, SUMO would free it.
        kind = car.getTypeID(name).removesuffix(f"@{name}")
        for edge in edges:
            leg = self._sumo.simulation.findRoute(route[-1], edge, kind).edges
            if not leg:
                raise RefusalError(f"no way leads from {route[-1]} to {edge}")
            route += leg[1:]
        car.setRoute(name, route)
        if car.getParameter(name, "has.rerouting.device") == "true":
            car.setParameter(name, "device.rerouting.period", "0")
        self._route = row, car.getRouteID(name), route
        self._stops.notice_reroute()

    def _review_route(self) -> Verdicts:
        car, name = self._car, self._name
        if self._route and (now := car.getRouteID(name)) != self._route[1]:
            row, _, route = self._route
            self._route = row, now, route
            ahead = list(car.getRoute(name)[car.getRouteIndex(name) :])
            if ahead != route[-len(ahead) :]:
                yield row, "a rerouter or a device of SUMO's gave it another route"
            self._stops.notice_reroute()

    def _turn_checks_off(self, row: int, *checks: str) -> None:
        self._settings["getSpeedMode"] = row, self._speed.turn_checks_off(checks)
        ignored = _LANE_GAP_BITS if "lane_gaps" in checks else 0
        self._car.setLaneChangeMode(self._name, _USUAL_LANE_MODE & ~ignored)

    def _set_headway(self, row: int, time_s: float, min_gap_m: float) -> None:
        self._car.setTau(self._name, time_s)
        self._settings["getTau"] = row, time_s
        if min_gap_m >= 0:
            self._car.setMinGap(self._name, min_gap_m)
