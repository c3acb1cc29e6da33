"""The traffic process: SUMO through libsumo. Keep pyarrow out of it; each has its own Arrow."""

import hashlib
import os
from typing import Any

import numpy as np

from cosim import installed
from cosim.errors import InputError
from cosim.traffic.states import VEHICLE_STATE
from cosim.units import NS_PER_S, to_ns

os.environ["LIBSUMO_AS_TRACI"] = "quiet"
os.environ["SUMO_HOME"] = str(installed.sumo_folder())
import libsumo

_ANTENNA_ABOVE_ROOF_M = 0.1
_SUMO_ERRORS = (libsumo.TraCIException, libsumo.FatalTraCIError)


class Worker:
    def __init__(self) -> None:
        self._present: dict[str, tuple[int, int, float, float, float]] = {}
        self._last_number = 0
        self._teleports = 0

    def open(self, arguments: list[str]) -> dict[str, int]:
        try:
            libsumo.start(["sumo", *arguments, "--no-step-log", "--xml-validation=never"])
        except _SUMO_ERRORS as error:
            raise InputError(f"map: SUMO refuses the traffic: {error}") from error
        return {
            "begin_ns": to_ns(libsumo.simulation.getTime()),
            "step_ns": to_ns(libsumo.simulation.getDeltaT()),
        }

    def skip(self, time_ns: int) -> None:
        try:
            while to_ns(libsumo.simulation.getTime()) < time_ns:
                libsumo.simulationStep()
                self._teleports += libsumo.simulation.getStartingTeleportNumber()
        except _SUMO_ERRORS as error:
            raise InputError(f"map: SUMO stopped before {time_ns / NS_PER_S} s: {error}") from error

    def advance(self, time_ns: int) -> dict[str, Any]:
        """The vehicles at that time, by number, and the names of those that are new."""
        self.skip(time_ns)
        names = libsumo.vehicle.getIDList()
        entered = [name for name in names if name not in self._present]
        self._present = {name: self._present.get(name) or self._register(name) for name in names}
        return {"states": self._read_states(), "entered": entered}

    def count_trouble(self) -> dict[str, int]:
        waiting = len(libsumo.simulation.getPendingVehicles())
        return {"teleports": self._teleports, "waiting_to_enter": waiting}

    def close(self) -> None:
        self._present = {}
        if libsumo.simulation.isLoaded():
            libsumo.close()

    def _register(self, name: str) -> tuple[int, int, float, float, float]:
        self._last_number += 1
        key = int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest(), "little")
        car = libsumo.vehicle
        return self._last_number, key, car.getLength(name), car.getWidth(name), car.getHeight(name)

    def _read_states(self) -> np.ndarray:
        car = libsumo.vehicle
        states = np.array(
            [
                (
                    number,
                    key,
                    *car.getPosition(name),
                    car.getSpeed(name),
                    car.getAngle(name),
                    *size,
                    0,
                )
                for name, (number, key, *size) in self._present.items()
            ],
            VEHICLE_STATE,
        )
        # SUMO gives the front bumper.
        heading_rad = np.radians(states["heading_deg"])
        states["x_m"] -= np.sin(heading_rad) * states["length_m"] / 2
        states["y_m"] -= np.cos(heading_rad) * states["length_m"] / 2
        states["antenna_height_m"] = states["height_m"] + _ANTENNA_ABOVE_ROOF_M
        return states[np.argsort(states["vehicle"])]
