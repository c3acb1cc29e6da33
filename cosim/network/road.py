"""Passes SUMO's readings into ns-3, and the commands for SUMO out of it."""

from typing import Any

from cosim.bridge.messages.traffic import ACTIONS, Command, Light, LightState, Readings, Snapshot
from cosim.network import native
from cosim.network.native import ns

_ACTIONS = [(action, len(numbers)) for action, numbers in ACTIONS.items()]


class Road:
    """Holds an `ns3::bridge::Road`, and has the `lights` and their `light_states` by SUMO's id."""

    def __init__(self, road: Any) -> None:
        self._road, self._has_begun = road, False
        self.lights: dict[str, Light] = {}
        self.light_states: dict[str, LightState] = {}

    def begin_step(self, current: Snapshot, following: Snapshot, step_ns: int) -> None:
        """Call it for every step."""
        if current.readings is None or following.readings is None:
            return
        if not self._has_begun:
            self._add_news(current.readings)
            self._has_begun = True
        self._add_news(following.readings)
        if len(current.readings.rows):
            for vehicle, name in current.entered.items():
                self._road.AddVehicle(vehicle, name)
            self._road.SetStep(
                native.pointer_to(current.readings.rows, ns.bridge.RoadRow),
                len(current.readings.rows),
                native.pointer_to(following.readings.rows, ns.bridge.RoadRow),
                len(following.readings.rows),
                native.time(step_ns),
            )

    def take_commands(self) -> list[Command]:
        """Those that were given since the last call."""
        return [*map(_read_command, self._road.TakeCommands())]

    def _add_news(self, readings: Readings) -> None:
        for lane in readings.lanes:
            self._road.AddLane(*lane)
        for name, light in readings.lights.items():
            self._road.AddLight(name, light.x_m, light.y_m, " ".join(light.lanes))
        for name, state in readings.light_states.items():
            self._road.SetLight(name, state.state, state.phase, state.next_switch_ns)
        self.lights |= readings.lights
        self.light_states |= readings.light_states


def _read_command(given: Any) -> Command:
    action, count = _ACTIONS[given.action]
    numbers = (given.first, given.second)[:count]
    return Command(given.timeNs, given.station, action, numbers, str(given.words))
