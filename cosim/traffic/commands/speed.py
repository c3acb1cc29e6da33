"""The speed or the acceleration that a vehicle is told to hold, and the checks on it."""

import math
from typing import Any

from cosim.traffic.commands.outcomes import Verdicts
from cosim.traffic.commands.stops import Stops

# In SUMO's speed mode: the bits that a check clears when it is off, and those that it sets.
_SPEED_BITS = {
    "safe_speed": (0b1, 0b1000000),
    "acceleration_limits": (0b110, 0),
    "right_of_way": (0b1000, 0b100000),
    "red_lights": (0b10000, 0),
}
_USUAL_SPEED_MODE = 0b11111
_NEAR_ENOUGH_MPS, _NEAR_ENOUGH_MPS2 = 0.1, 0.1


class Speed:
    """It is set for each step. SUMO's `setAcceleration` needs an end, and eases off before one."""

    def __init__(self, sumo: Any, name: str, stops: Stops) -> None:
        self._car, self._name, self._stops = sumo.vehicle, name, stops
        self._step_s: float = sumo.simulation.getDeltaT()
        self._row: int | None = None
        self._speed_mps: float | None = None
        self._acceleration_mps2 = 0.0
        self._checks_off: tuple[str, ...] = ()
        self._expected_mps: tuple[float, float] | None = None
        """Before the step, and what it was told for its end."""

    def hold(self, row: int, speed_mps: float) -> None:
        """A negative one gives the speed back to SUMO."""
        self._row, self._speed_mps = row, speed_mps
        if speed_mps < 0:
            self.release()

    def release(self) -> None:
        """SUMO drives again."""
        self._row = self._expected_mps = None
        self._car.setSpeed(self._name, -1)

    def accelerate(self, row: int, acceleration_mps2: float) -> None:
        """Down to a standstill."""
        self._row, self._speed_mps, self._acceleration_mps2 = row, None, acceleration_mps2

    def turn_checks_off(self, checks: tuple[str, ...]) -> int:
        """Returns SUMO's speed mode."""
        self._checks_off, mode = checks, _USUAL_SPEED_MODE
        for cleared, added in (_SPEED_BITS[check] for check in checks if check in _SPEED_BITS):
            mode = mode & ~cleared | added
        self._car.setSpeedMode(self._name, mode)
        return mode

    def prepare_step(self) -> None:
        """A stop comes first, which without `safe_speed` SUMO would drive past."""
        if self._row is None:
            return
        speed_mps, wanted_mps = self._car.getSpeed(self._name), self._speed_mps
        if wanted_mps is None:
            wanted_mps = max(0.0, speed_mps + self._acceleration_mps2 * self._step_s)
        self._expected_mps = speed_mps, wanted_mps
        if (ahead_m := self._stops.find_distance_m()) < math.inf:
            braking_mps2 = self._car.getDecel(self._name)
            lag_mps = braking_mps2 * self._step_s
            in_time_mps = math.sqrt(lag_mps**2 + 2 * braking_mps2 * ahead_m) - lag_mps
            if in_time_mps < 2 * max(wanted_mps, speed_mps) + 5:  # A gentle driver brakes early
                self._expected_mps = None
            if "safe_speed" in self._checks_off:
                wanted_mps = min(wanted_mps, in_time_mps)
        self._car.setSpeed(self._name, wanted_mps)

    def review_step(self) -> Verdicts:
        """A speed may be reached by degrees, and an acceleration must hold."""
        if self._row is None or self._expected_mps is None:
            return
        (before_mps, wanted_mps), speed_mps = self._expected_mps, self._car.getSpeed(self._name)
        off_mps = abs(speed_mps - wanted_mps)
        if self._speed_mps is None and off_mps > _NEAR_ENOUGH_MPS2 * self._step_s:
            got_mps2 = (speed_mps - before_mps) / self._step_s
            yield self._row, f"{self._find_cause(speed_mps, got_mps2)} gave {got_mps2:.1f} m/s²"
        elif self._speed_mps is not None and _NEAR_ENOUGH_MPS < off_mps >= abs(
            before_mps - wanted_mps
        ):
            yield self._row, f"{self._find_cause(speed_mps, 0)} held it at {speed_mps:.1f} m/s"

    def _find_cause(self, speed_mps: float, got_mps2: float) -> str:
        car, name = self._car, self._name
        limits_mps2 = car.getAccel(name), -car.getDecel(name)
        if any(
            abs(got_mps2 - limit) < 0.01 < self._acceleration_mps2 / limit - 1
            for limit in limits_mps2
        ):
            return "its acceleration_limits"
        if speed_mps > car.getMaxSpeed(name) - _NEAR_ENOUGH_MPS:
            return "its top speed"
        if abs(speed_mps - car.getAllowedSpeed(name)) < _NEAR_ENOUGH_MPS:
            return "the speed limit"
        return "the traffic, a junction or a slower road ahead"
