"""Carries out, in SUMO, what drivers and traffic lights are told."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from cosim.bridge.messages.traffic import Command

_FOR_GOOD_S = 1e7  # Longer than any run
_SIGNALS = set("rugGsyYoO")
# In SUMO's speed mode: the bits that a check clears when it is off, and those that it sets.
_SPEED_BITS = {
    "safe_speed": (0b1, 0b1000000),
    "acceleration_limits": (0b110, 0),
    "right_of_way": (0b1000, 0b100000),
    "red_lights": (0b10000, 0),
}
_USUAL_SPEED_MODE = 0b11111
_USUAL_LANE_MODE, _LANE_GAP_BITS = 0b011001010101, 0b11 << 8


class _RefusalError(Exception):
    """For what SUMO would take without a word, and then not do."""


class Commands:
    """It remembers the accelerations that are held, and the programs that were interrupted."""

    def __init__(self, sumo: Any) -> None:
        self._sumo, self._car, self._lights = sumo, sumo.vehicle, sumo.trafficlight
        self._step_s: float = sumo.simulation.getDeltaT()
        self._accelerations_mps2: dict[str, float] = {}
        self._programs: dict[str, str] = {}
        self._actions: dict[str, Callable[..., None]] = {
            "speed": self._set_speed,
            "route": self._reroute,
            "acceleration": self._accelerations_mps2.__setitem__,
            "lane": self._change_lane,
            "stop": self._stop,
            "resume": self._resume,
            "safety_checks": self._turn_checks_off,
            "headway": self._set_headway,
            "light_state": self._set_state,
            "light_phase": self._set_phase,
            "light_release": self._release_light,
        }

    def obey(self, command: Command, vehicles: Mapping[int, str]) -> str:
        """Returns the outcome. `vehicles` are those on the map."""
        words = command.words.split()
        if command.action.startswith("light"):
            subject = words.pop(0) if words else ""
        elif command.station in vehicles:
            subject = vehicles[command.station]
        else:
            return "vehicle_gone"
        try:
            self._actions[command.action](subject, *command.numbers, *words)
        except (self._sumo.TraCIException, _RefusalError) as error:
            return f"refused: {error}"
        return "done"

    def prepare_step(self) -> None:
        """SUMO's `setAcceleration` needs an end, and eases off if a standstill comes first."""
        if not self._accelerations_mps2:
            return
        for name in self._accelerations_mps2.keys() - self._car.getIDList():
            with suppress(self._sumo.TraCIException):  # It has arrived, and is not just teleported
                self._set_speed(name, -1)
        for name, acceleration_mps2 in self._accelerations_mps2.items():
            speed_mps = self._car.getSpeed(name) + acceleration_mps2 * self._step_s
            self._car.setSpeed(name, max(0.0, speed_mps))

    def _set_speed(self, name: str, speed_mps: float) -> None:
        self._accelerations_mps2.pop(name, None)
        self._car.setSpeed(name, speed_mps)

    def _reroute(self, name: str, *edges: str) -> None:
        car = self._car
        # In a junction it is too late to choose the next edge.
        place = car.getRouteIndex(name)
        route = list(car.getRoute(name)[place : place + 1 + self._is_in_junction(name)])
        for edge in edges:
            leg = self._sumo.simulation.findRoute(route[-1], edge, car.getTypeID(name)).edges
            if not leg:
                raise _RefusalError(f"no way leads from {route[-1]} to {edge}")
            route += leg[1:]
        car.setRoute(name, route)

    def _change_lane(self, name: str, lane: float, duration_s: float) -> None:
        edge = self._list_edges_ahead(name)[0]
        if lane not in self._list_lanes(name, edge):
            raise _RefusalError(f"{edge} has no lane {lane:g} for {name}")
        self._car.changeLane(name, int(lane), min(duration_s, _FOR_GOOD_S))

    def _stop(self, name: str, position_m: float, duration_s: float, edge: str = "") -> None:
        if not edge:
            edge, position_m = self._find_first_stop(name)
        if not (lanes := self._list_lanes(name, edge)):
            raise _RefusalError(f"{edge} has no lane for {name}")
        lane = min(lanes, key=lambda index: abs(index - self._car.getLaneIndex(name)))
        # To SUMO a duration of 0 cancels a stop.
        duration_s = min(max(duration_s, self._step_s), _FOR_GOOD_S)
        self._car.setStop(name, edge, position_m, lane, duration_s)

    def _find_first_stop(self, name: str) -> tuple[str, float]:
        """The ways across junctions are not counted, which errs on the far side."""
        car = self._car
        speed_mps = car.getSpeed(name)
        position_m = speed_mps**2 / 2 / car.getDecel(name) + speed_mps * self._step_s + 0.1
        position_m += 0 if self._is_in_junction(name) else car.getLanePosition(name)
        for edge in self._list_edges_ahead(name):
            if position_m <= (length_m := self._sumo.lane.getLength(f"{edge}_0")):
                return edge, max(position_m, 0.2)
            position_m -= length_m
        raise _RefusalError(f"{name} cannot stop before its route ends")

    def _resume(self, name: str) -> None:
        if self._car.isStopped(name):
            self._car.resume(name)
        elif self._car.getStops(name, 1):
            self._car.replaceStop(name, 0, "")

    def _turn_checks_off(self, name: str, *checks: str) -> None:
        mode = _USUAL_SPEED_MODE
        for cleared, added in (_SPEED_BITS[check] for check in checks if check in _SPEED_BITS):
            mode = mode & ~cleared | added
        self._car.setSpeedMode(name, mode)
        ignored = _LANE_GAP_BITS if "lane_gaps" in checks else 0
        self._car.setLaneChangeMode(name, _USUAL_LANE_MODE & ~ignored)

    def _set_headway(self, name: str, time_s: float, min_gap_m: float) -> None:
        self._car.setTau(name, time_s)
        if min_gap_m >= 0:
            self._car.setMinGap(name, min_gap_m)

    def _set_state(self, light: str, *words: str) -> None:
        state, count = " ".join(words), len(self._lights.getRedYellowGreenState(light))
        if len(state) != count or not _SIGNALS.issuperset(state):
            raise _RefusalError(f"{light} needs {count} of the letters rugGsyYoO, not {state!r}")
        self._programs.setdefault(light, self._lights.getProgram(light))
        self._lights.setRedYellowGreenState(light, state)

    def _set_phase(self, light: str, phase: float, duration_s: float) -> None:
        program = self._programs.get(light) or self._lights.getProgram(light)
        logics = self._lights.getAllProgramLogics(light)
        count = next(len(logic.phases) for logic in logics if logic.programID == program)
        if not 0 <= phase < count:
            raise _RefusalError(f"{light} has the phases 0 to {count - 1}, and no {phase:g}")
        self._release_light(light)
        self._lights.setPhase(light, int(phase))
        if duration_s >= 0:
            self._lights.setPhaseDuration(light, min(duration_s, _FOR_GOOD_S))

    def _release_light(self, light: str) -> None:
        self._lights.getProgram(light)  # Refuses one that is not there
        if light in self._programs:
            self._lights.setProgram(light, self._programs.pop(light))

    def _is_in_junction(self, name: str) -> bool:
        return bool(self._car.getRoadID(name)[:1] == ":")

    def _list_edges_ahead(self, name: str) -> list[str]:
        first = self._car.getRouteIndex(name) + self._is_in_junction(name)
        return list(self._car.getRoute(name)[first:])

    def _list_lanes(self, name: str, edge: str) -> list[int]:
        """Those that the vehicle may use."""
        kind, count = self._car.getVehicleClass(name), self._sumo.edge.getLaneNumber(edge)
        return [n for n in range(count) if kind not in self._sumo.lane.getDisallowed(f"{edge}_{n}")]
