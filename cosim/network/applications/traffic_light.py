"""How a Python application on a site, or in the cloud, reads and sets a junction's signals."""

from typing import Any

from cosim.network.applications.arguments import require_number, require_whole

_SIGNALS = "rugGsyYoO"


class TrafficLight:
    """From `station.traffic_light`. A command takes effect one to two of SUMO's steps later."""

    id: str
    position_m: tuple[float, float]
    """The middle of its stop lines."""
    lanes: list[str]
    """For each letter of the state, SUMO's id of the lane that it faces."""

    def __init__(self, lights: Any, light: Any) -> None:
        self._lights, self._light = lights, light
        self.id, self.lanes = str(light.id), [*map(str, light.lanes)]
        self.position_m = light.positionM.x, light.positionM.y

    @property
    def state(self) -> str:
        """SUMO's letters, as in `GGrr`: red, yellow, and green with priority or without."""
        return str(self._light.state)

    @property
    def phase(self) -> int:
        """Its place in the program; 0 while a state is held."""
        return int(self._light.phase)

    @property
    def next_switch_ns(self) -> int:
        """When the program means to end this phase."""
        return int(self._light.nextSwitch.GetNanoSeconds())

    def set_state(self, state: str) -> None:
        """Holds these letters until the next command. Nothing keeps two greens from crossing."""
        count = len(self.state)
        if not isinstance(state, str) or len(state) != count or state.strip(_SIGNALS):
            raise ValueError(f"state is {state!r}: give {count} of the letters {_SIGNALS}")
        self._lights.SetState(self.id, state)

    def set_phase(self, phase: int, duration_s: float | None = None) -> None:
        """Goes to that phase, for so long or else for its own time. The program runs on from it."""
        for_s = -1.0 if duration_s is None else require_number("duration_s", duration_s)
        self._lights.SetPhase(self.id, require_whole("phase", phase), for_s)

    def release(self) -> None:
        """Ends a state that was held: the program runs again."""
        self._lights.Release(self.id)
