"""The calls that the controller process answers."""

from pathlib import Path
from typing import Any

import numpy as np

from cosim.controllers.cloud import Cloud, Controller
from cosim.controllers.direct import DirectController
from cosim.controllers.rope import RopeController
from cosim.errors import InputError
from cosim.scenario import keys as scenario_keys
from pyrope.topology import StrengthModel


class Worker:
    _cloud: Cloud

    def open(
        self,
        keys: dict[str, Any],
        base_stations_m: list[list[float]],
        density_level: int,
        weights: str | None,
        start_ns: int,
    ) -> dict[str, Any]:
        """The arguments are what an operator knows without being told by a vehicle."""
        settings = scenario_keys.Controller.model_validate(keys)
        controller: Controller = DirectController()
        if settings.method == "rope":
            assert weights is not None
            masts_m = np.array(base_stations_m)[:, :2]
            model = _load_model(Path(weights))
            controller = RopeController(model, masts_m, density_level, settings.parameters)
        self._cloud = Cloud(start_ns)
        controller.start(self._cloud)
        return {"wake_ns": self._cloud.wake_ns, "wants_reports": controller.wants_reports}

    def wake(self, now_ns: int, reports: np.ndarray, link_reports: np.ndarray) -> dict[str, Any]:
        return self._cloud.wake(now_ns, reports, link_reports)

    def close(self) -> None:
        """The bridge has been given everything."""


def _load_model(weights: Path) -> StrengthModel:
    from pyrope.capnet.model import CapNets  # Takes seconds, which `direct` need not spend

    try:
        return CapNets.load(weights)
    except ValueError as error:
        raise InputError(f"controller.model: {weights}: {error}. Train it again.") from error
