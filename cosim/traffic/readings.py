"""Asks SUMO what only applications want to know: lanes, the vehicles ahead, and the lights."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cosim.base.stations import NOBODY
from cosim.base.units import to_ns
from cosim.bridge.messages.traffic import ROAD_ROW, Light, LightState, Readings

_LOOKS_AHEAD_M = 250


class RoadReader:
    """It tells each lane and light once, and a light's state when that changes."""

    def __init__(self, sumo: Any, *, of_vehicles: bool, of_lights: bool) -> None:
        self._sumo, self._reads_vehicles = sumo, of_vehicles
        self._lanes: dict[str, int] = {}
        self._untold_lanes: list[tuple[str, int]] = []
        self._lights = sumo.trafficlight.getIDList() if of_lights else ()
        self._told: dict[str, LightState] = {}

    def read_vehicles(self, numbers: Mapping[str, int]) -> np.ndarray:
        """Of these, now, sorted by number. `describe` fills in the speeds."""
        listed = numbers if self._reads_vehicles else ()
        return np.sort(
            np.array([self._read(name, numbers) for name in listed], ROAD_ROW), order="vehicle"
        )

    def describe(self, rows: np.ndarray, states: np.ndarray) -> Readings:
        """For a snapshot with these states."""
        if len(rows):
            rows["speed_mps"] = states["speed_mps"]
            rows["ahead_speed_mps"] = states["speed_mps"][
                states["vehicle"].searchsorted(rows["ahead"])
            ]
        lanes, self._untold_lanes = self._untold_lanes, []
        new = {light: self._locate(light) for light in self._lights if light not in self._told}
        states_now = ((light, self._read_light(light)) for light in self._lights)
        changed = {light: state for light, state in states_now if state != self._told.get(light)}
        self._told |= changed
        return Readings(rows, lanes, new, changed)

    def _read(self, name: str, numbers: Mapping[str, int]) -> tuple[float, ...]:
        car = self._sumo.vehicle
        lane = car.getLaneID(name)
        if lane not in self._lanes:  # A parked vehicle has none
            edge, _, index = lane.rpartition("_")
            self._lanes[lane] = len(self._lanes)
            self._untold_lanes.append((edge, int(index or -1)))
        leader, gap_m = car.getLeader(name, _LOOKS_AHEAD_M) or ("", 0)
        gap_m += car.getMinGap(name)  # SUMO's gap leaves that out
        ahead = numbers.get(leader, NOBODY) if gap_m <= _LOOKS_AHEAD_M else NOBODY
        return numbers[name], ahead, self._lanes[lane], gap_m, 0, 0, car.getLanePosition(name)

    def _locate(self, light: str) -> Light:
        links = self._sumo.trafficlight.getControlledLinks(light)
        # A letter of the state can be unused.
        lanes = [of_letter[0][0] if of_letter else "-" for of_letter in links]
        ends_m = [self._sumo.lane.getShape(lane)[-1] for lane in sorted(set(lanes) - {"-"})]
        x_m, y_m = np.mean(ends_m, axis=0).tolist() if ends_m else (np.inf, np.inf)
        return Light(x_m, y_m, lanes)

    def _read_light(self, light: str) -> LightState:
        lights = self._sumo.trafficlight
        return LightState(
            lights.getRedYellowGreenState(light),
            lights.getPhase(light),
            to_ns(min(lights.getNextSwitch(light), 1e9)),
        )
