"""Asks SUMO what only applications want to know: lanes, the vehicles ahead, and the lights."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cosim.base.stations import NOBODY
from cosim.base.units import to_ns
from cosim.bridge.messages.traffic import ROAD_ROW, Light, LightState, Movement, Phase, Readings

_LOOKS_AHEAD_M = 250
_NEVER_S = 1e9
_FIXED, _ACTUATED, _DELAY_BASED = 0, 3, 5  # SUMO's types of program


class RoadReader:
    """It tells each lane and light once, and a light's state when that changes."""

    def __init__(self, sumo: Any, *, of_vehicles: bool, of_lights: bool) -> None:
        self._sumo, self._reads_vehicles = sumo, of_vehicles
        self._lanes: dict[str, int] = {}
        self._untold_lanes: list[tuple[str, int]] = []
        self._lights = sumo.trafficlight.getIDList() if of_lights else ()
        self._told: dict[str, tuple[str, int, int]] = {}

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
        foreseen = {light: self._foresee(light, *state) for light, state in changed.items()}
        return Readings(rows, lanes, new, foreseen)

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
        movements = [
            Movement(letter, start, end, self._find_turn(start, end))
            for letter, of_letter in enumerate(links)
            for start, end, _ in of_letter
            if not start.startswith(":")  # Those are for people on foot
        ]
        used = dict.fromkeys(lane for each in movements for lane in (each.from_lane, each.to_lane))
        shapes_m = {lane: list(self._sumo.lane.getShape(lane)) for lane in used}
        return Light(x_m, y_m, lanes, movements, shapes_m)

    def _find_turn(self, start: str, end: str) -> str:
        return next((link[6] for link in self._sumo.lane.getLinks(start) if link[0] == end), "s")

    def _read_light(self, light: str) -> tuple[str, int, int]:
        lights = self._sumo.trafficlight
        switch_ns = to_ns(min(lights.getNextSwitch(light), _NEVER_S))
        return lights.getRedYellowGreenState(light), lights.getPhase(light), switch_ns

    def _foresee(self, light: str, state: str, phase: int, switch_ns: int) -> LightState:
        """Only of a fixed or an actuated program is the order of the phases known."""
        lights = self._sumo.trafficlight
        program = lights.getProgram(light)
        logics = (each for each in lights.getAllProgramLogics(light) if each.programID == program)
        logic = next(logics, None)
        if logic is None or logic.type not in (_FIXED, _ACTUATED, _DELAY_BASED):
            return LightState(state, phase, switch_ns, to_ns(_NEVER_S), [])
        phases, place = logic.phases, phase
        coming: list[Any] = []
        while len(coming) < len(phases) and len(phases[place].next) <= 1:
            place = next(iter(phases[place].next), place + 1) % len(phases)
            each = phases[place]
            spans_s = [each.duration] * 2 if logic.type == _FIXED else [each.minDur, each.maxDur]
            coming.append(Phase(each.state, *(to_ns(min(span_s, _NEVER_S)) for span_s in spans_s)))
        latest_ns = switch_ns
        if logic.type != _FIXED:
            began_s = self._sumo.simulation.getTime() - lights.getSpentDuration(light)
            latest_ns = max(switch_ns, to_ns(min(began_s + phases[phase].maxDur, _NEVER_S)))
        return LightState(state, phase, switch_ns, latest_ns, coming)
