"""What an operator has on file about each vehicle. The controller gets it with the first report."""

import numpy as np

from cosim.controllers.messages import Registration


class Registry:
    def __init__(self) -> None:
        self._unheard: dict[int, Registration] = {}

    def add(self, states: np.ndarray, entered: list[str]) -> None:
        """Those that entered have the highest numbers, and so the last rows."""
        rows = states[len(states) - len(entered) :][["vehicle", "length_m", "width_m", "height_m"]]
        for name, (vehicle, *size_m) in zip(entered, rows.tolist(), strict=True):
            self._unheard[vehicle] = Registration(name, *size_m)

    def introduce(self, heard: np.ndarray) -> dict[int, Registration]:
        return {v: self._unheard.pop(v) for v in heard.tolist() if v in self._unheard}
