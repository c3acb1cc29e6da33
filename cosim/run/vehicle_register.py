"""What an operator has on file about each vehicle. The controller gets it with the first report."""

import numpy as np

from cosim.base.stations import is_among
from cosim.bridge.messages.orders import Registration
from cosim.scenario.keys import Scenario


class VehicleRegister:
    """Keeps a vehicle's record from the controller until it is heard."""

    def __init__(self, scenario: Scenario) -> None:
        self._unheard: dict[int, Registration] = {}
        self._service = scenario.service
        self._has_service = scenario.network.fidelity == "packet"

    def add(self, states: np.ndarray, entered: dict[int, str]) -> None:
        """Files the vehicles that have entered."""
        sizes_m = states[["length_m", "width_m", "height_m"]]
        for vehicle, name in entered.items():
            length_m, width_m, height_m = sizes_m[states["vehicle"].searchsorted(vehicle)].item()
            rates = self._find_rates(vehicle) if self._has_service else (0.0, 0.0, 0.0)
            self._unheard[vehicle] = Registration(name, length_m, width_m, height_m, *rates)

    def introduce(self, heard: np.ndarray) -> dict[int, Registration]:
        """The records of those that are heard for the first time."""
        return {v: self._unheard.pop(v) for v in heard.tolist() if v in self._unheard}

    def _find_rates(self, vehicle: int) -> tuple[float, float, float]:
        service = self._service
        stream_bps = service.stream_bps * is_among(vehicle, service.stream_ratio)
        bits = 8 * service.packet_bytes
        return bits * service.uplink_hz + stream_bps, bits * service.downlink_hz, service.uplink_hz
