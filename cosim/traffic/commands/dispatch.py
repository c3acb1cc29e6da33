"""Gives each command to its vehicle or light, and has those watch every step of SUMO's."""

from collections.abc import Callable, Mapping
from typing import Any

from cosim.bridge.messages.traffic import Command
from cosim.traffic.commands.light import Light
from cosim.traffic.commands.outcomes import RefusalError, Verdicts
from cosim.traffic.commands.vehicle import Vehicle


class Commands:
    """They are numbered in the order in which they come."""

    def __init__(self, sumo: Any) -> None:
        self._sumo = sumo
        self._vehicles: dict[str, Vehicle] = {}
        self._lights: dict[str, Light] = {}
        self._count = 0
        self._overruled: dict[int, str] = {}
        self._judged: set[int] = set()

    def obey(self, command: Command, vehicles: Mapping[int, str]) -> str:
        """Returns the outcome so far. `vehicles` are those on the map."""
        row, words = self._count, command.words.split()
        self._count += 1
        try:
            if command.action.startswith("light"):
                action = self._find_light(words.pop(0) if words else "").actions[command.action]
            elif command.station in vehicles:
                action = self._find_vehicle(vehicles[command.station]).actions[command.action]
            else:
                return "vehicle_gone"
            action(row, *command.numbers, *words)
        except (self._sumo.TraCIException, RefusalError) as error:
            return f"refused: {error}"
        return "done"

    def step(self) -> None:
        """One of SUMO's."""
        for light in self._lights.values():
            light.prepare_step()
        for vehicle in self._vehicles.values():
            vehicle.prepare_step()
        self._sumo.simulationStep()
        if self._vehicles:
            present = set(self._sumo.vehicle.getIDList())
            for name in [name for name in self._vehicles if name not in present]:
                self._note(self._vehicles.pop(name).leave)
        for vehicle in self._vehicles.values():
            self._note(vehicle.review_step)
        for light in self._lights.values():
            self._note(light.review_step)

    def end(self) -> None:
        """Judges what is still awaited."""
        for vehicle in self._vehicles.values():
            self._note(vehicle.lanes.end)

    def take_overruled(self) -> dict[int, str]:
        """The outcomes that have changed since the last call, by row."""
        overruled, self._overruled = self._overruled, {}
        return overruled

    def _note(self, judge: Callable[[], Verdicts]) -> None:
        for row, reason in judge():
            if row not in self._judged:
                self._judged.add(row)
                self._overruled[row] = (
                    f"overruled: at {self._sumo.simulation.getTime():g} s {reason}"
                )

    def _find_vehicle(self, name: str) -> Vehicle:
        if name not in self._vehicles:
            self._vehicles[name] = Vehicle(self._sumo, name)
        return self._vehicles[name]

    def _find_light(self, name: str) -> Light:
        if name not in self._lights:
            self._lights[name] = Light(self._sumo, name)
        return self._lights[name]
