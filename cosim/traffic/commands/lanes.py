"""The lane that a vehicle is told to take."""

from dataclasses import dataclass
from typing import Any

from cosim.traffic.commands.outcomes import FOR_GOOD_S, RefusalError, Verdicts
from cosim.traffic.commands.way import is_in_junction, list_edges_ahead, list_lanes

_USUAL_CHANGE_S = 5  # One that is younger at the end may yet have been made


@dataclass
class _Order:
    row: int
    from_s: float
    until_s: float
    is_reached: bool = False


class Lanes:
    """A repeat of an order does not excuse the one before it."""

    def __init__(self, sumo: Any, name: str) -> None:
        self._sumo, self._car, self._name = sumo, sumo.vehicle, name
        self._lane, self._edge = -1, ""
        self._orders: list[_Order] = []

    def change(self, row: int, lane: float, duration_s: float) -> None:
        """It takes the place of any other."""
        edge = list_edges_ahead(self._sumo, self._name)[0]
        if lane not in list_lanes(self._sumo, self._name, edge):
            raise RefusalError(f"{edge} has no lane {lane:g} for {self._name}")
        self._car.changeLane(self._name, int(lane), min(duration_s, FOR_GOOD_S))
        now_s = self._sumo.simulation.getTime()
        until_s = now_s + duration_s
        self._orders = [
            order
            for order in self._orders
            if lane == self._lane and not order.is_reached and order.until_s <= until_s
        ]
        self._orders.append(_Order(row, now_s, until_s))
        self._lane = int(lane)

    def review_step(self) -> Verdicts:
        """Lanes are numbered anew on each edge, so there it may have to make for its own again."""
        if not self._orders:
            return
        now_s, edge = self._sumo.simulation.getTime(), self._car.getRoadID(self._name)
        is_on_edge = not is_in_junction(self._sumo, self._name)
        is_in_lane = self._car.getLaneIndex(self._name) == self._lane
        for order in self._orders if is_on_edge else ():
            if order.is_reached and not is_in_lane and edge == self._edge:
                yield order.row, f"it left lane {self._lane}"
            order.is_reached = is_in_lane
        self._edge = edge
        for order in [order for order in self._orders if order.until_s <= now_s]:
            self._orders.remove(order)
            if not order.is_reached:
                yield order.row, f"its time was up, and it was not in lane {self._lane}"

    def end(self) -> Verdicts:
        """For when the vehicle leaves, or the run ends."""
        for order in self._orders:
            if (
                not order.is_reached
                and self._sumo.simulation.getTime() > order.from_s + _USUAL_CHANGE_S
            ):
                yield order.row, f"it was still not in lane {self._lane}"
