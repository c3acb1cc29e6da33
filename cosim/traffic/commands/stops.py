"""The stops that a vehicle is told to make."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from cosim.traffic.commands.outcomes import FOR_GOOD_S, RefusalError, Verdicts
from cosim.traffic.commands.way import is_in_junction, list_edges_ahead, list_lanes

_SAME_PLACE_M = 0.1  # As SUMO has it
_STANDING_MPS = 0.1


@dataclass
class _Stop:
    row: int
    lane: str
    position_m: float
    duration_s: float
    is_at_once: bool
    """It is wanted as soon as may be, and not at its place."""
    ends_s: float = math.inf

    @property
    def edge(self) -> str:
        return self.lane.rpartition("_")[0]

    def is_at(self, edge: str, position_m: float) -> bool:
        return edge == self.edge and abs(position_m - self.position_m) < _SAME_PLACE_M


class Stops:
    """SUMO holds each for good, and is told when it ends, since a later command may change that."""

    def __init__(self, sumo: Any, name: str) -> None:
        self._sumo, self._car, self._name = sumo, sumo.vehicle, name
        self._step_s: float = sumo.simulation.getDeltaT()
        self._stops: list[_Stop] = []
        self._dropped: list[int] = []

    def add(self, row: int, position_m: float, duration_s: float, edge: str = "") -> None:
        """With no edge, as soon as may be. One that it is making there anyway gets the new time."""
        is_at_once = not edge
        if is_at_once:
            edge, position_m = self._find_place_at_once()
        if not (stop := next((s for s in self._stops if s.is_at(edge, position_m)), None)):
            stop = _Stop(row, self._choose_lane(edge), position_m, duration_s, is_at_once)
            self._put(stop)
            self._stops.append(stop)
        stop.row, stop.duration_s = row, duration_s
        if self._is_made(stop):
            stop.ends_s = self._sumo.simulation.getTime() + duration_s

    def resume(self, _row: int = 0) -> None:
        """Ends the first stop, be it one of these or of the vehicle's own."""
        if not (listed := self._car.getStops(self._name, 1)):
            return
        if self._car.isStopped(self._name):
            self._car.resume(self._name)
        else:
            self._car.replaceStop(self._name, 0, "")
        self._stops = [stop for stop in self._stops if not _is_same(stop, listed[0])]

    def find_distance_m(self) -> float:
        """To the first stop, or infinity."""
        if not (listed := self._car.getStops(self._name, 1)):
            return math.inf
        if self._car.isStopped(self._name):
            return 0
        edge = listed[0].lane.rpartition("_")[0]
        return max(0.0, float(self._car.getDrivingDistance(self._name, edge, listed[0].endPos)))

    def notice_reroute(self) -> None:
        """SUMO has dropped those that are not on the new route."""
        for stop in [stop for stop in self._stops if self._find_index(stop) is None]:
            self._stops.remove(stop)
            try:
                if stop.is_at_once:
                    self.add(stop.row, 0, stop.duration_s)
                    continue
            except (self._sumo.TraCIException, RefusalError):
                pass
            self._dropped.append(stop.row)

    def review_step(self) -> Verdicts:
        """Times a stop that has begun, and keeps one that has not in the vehicle's lane."""
        while self._dropped:
            yield self._dropped.pop(), "a new route no longer led past that stop"
        now_s = self._sumo.simulation.getTime()
        for stop in list(self._stops):
            if self._find_index(stop) is None:
                self._stops.remove(stop)
                yield stop.row, "SUMO dropped that stop"
            elif self._is_made(stop):
                stop.ends_s = min(stop.ends_s, now_s + stop.duration_s)
                if now_s + self._step_s / 2 > stop.ends_s:
                    self.resume()
            elif not is_in_junction(self._sumo, self._name):
                self._follow_vehicle(stop)

    def leave(self) -> Verdicts:
        """Call it once the vehicle is off the map."""
        for stop in self._stops:
            yield stop.row, "it was taken off the road before that stop was over"
            with suppress(self._sumo.TraCIException):  # It has arrived, and is not just teleported
                self._remove(stop)

    def _follow_vehicle(self, stop: _Stop) -> None:
        """SUMO stops only in the stop's own lane, and would wait beside it for good."""
        car, name = self._car, self._name
        lane, position_m = car.getLaneID(name), stop.position_m
        if lane == stop.lane or car.isStopped(name):
            return
        if stop.is_at_once and car.getSpeed(name) < _STANDING_MPS:  # At a red light, say
            position_m = self._find_braking_end_m()
            position_m = min(position_m, self._sumo.lane.getLength(lane))
        elif car.getRoadID(name) != stop.edge or car.getLanePosition(name) > position_m:
            return
        moved = _Stop(stop.row, lane, position_m, stop.duration_s, stop.is_at_once)
        with suppress(self._sumo.TraCIException):  # Too near to brake, until it stands beside it
            self._put(moved)
            self._remove(stop)
            self._stops[self._stops.index(stop)] = moved

    def _put(self, stop: _Stop) -> None:
        if self._is_made(stop):  # One of its own
            self._car.setStopParameter(self._name, 0, "duration", str(FOR_GOOD_S))
            return
        index = int(stop.lane.rpartition("_")[2])
        # Wherever it comes to a halt before that place, behind a queue say, is as good.
        start = {"startPos": 0} if stop.is_at_once else {}
        self._car.setStop(self._name, stop.edge, stop.position_m, index, FOR_GOOD_S, **start)

    def _remove(self, stop: _Stop) -> None:
        if (index := self._find_index(stop)) is not None:
            self._car.replaceStop(self._name, index, "")

    def _find_index(self, stop: _Stop) -> int | None:
        listed = enumerate(self._car.getStops(self._name))
        return next((index for index, each in listed if _is_same(stop, each)), None)

    def _is_made(self, stop: _Stop) -> bool:
        return bool(self._car.isStopped(self._name)) and self._find_index(stop) == 0

    def _choose_lane(self, edge: str) -> str:
        if self._car.isStopped(self._name):
            lane: str = self._car.getStops(self._name, 1)[0].lane
            if lane.rpartition("_")[0] == edge:
                return lane
        if not (lanes := list_lanes(self._sumo, self._name, edge)):
            raise RefusalError(f"{edge} has no lane for {self._name}")
        own = self._car.getLaneIndex(self._name)
        return f"{edge}_{min(lanes, key=lambda index: abs(index - own))}"

    def _find_braking_end_m(self) -> float:
        """From the start of its edge, or in a junction of the next."""
        car, name = self._car, self._name
        speed_mps: float = car.getSpeed(name)
        braking_m = speed_mps**2 / 2 / car.getDecel(name) + speed_mps * self._step_s + 0.01
        return float(
            braking_m + (0 if is_in_junction(self._sumo, name) else car.getLanePosition(name))
        )

    def _find_place_at_once(self) -> tuple[str, float]:
        """The ways across junctions are not counted, which errs on the far side."""
        sumo, name = self._sumo, self._name
        position_m = self._find_braking_end_m()
        braking_m = position_m - (
            0 if is_in_junction(sumo, name) else self._car.getLanePosition(name)
        )
        if first := next(iter(self._car.getStops(name, 1)), None):
            is_under_way = any(s.is_at_once and _is_same(s, first) for s in self._stops)
            if is_under_way or self.find_distance_m() < braking_m + _SAME_PLACE_M:
                return first.lane.rpartition("_")[0], first.endPos
        for edge in list_edges_ahead(sumo, name):
            if position_m <= (length_m := sumo.lane.getLength(f"{edge}_0")):
                return edge, max(position_m, 0.2)
            position_m -= length_m
        raise RefusalError(f"{name} cannot stop before its route ends")


def _is_same(stop: _Stop, listed: Any) -> bool:
    return bool(listed.lane == stop.lane and stop.is_at(stop.edge, listed.endPos))
