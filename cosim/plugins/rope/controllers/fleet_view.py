"""The vehicles and their links as the surveys show them."""

from collections import deque

import numpy as np

from cosim.base.units import NS_PER_S
from cosim.plugins.rope.cloud import RopeCloud
from cosim.plugins.rope.controllers.histories import read_reports
from pyrope.measured.links import LinkForecaster, Links, Surveys
from pyrope.measured.priors import Prior
from pyrope.motion import Sample, Vehicles, predict_constant_velocity, predict_kinematic
from pyrope.parameters import Parameters


class FleetView:
    """Call `look` once a cycle. `lead_s` is the surveys' mean age when the paths begin."""

    def __init__(
        self, cloud: RopeCloud, prior: Prior, parameters: Parameters, lead_s: float
    ) -> None:
        self._cloud = cloud
        self._histories: dict[int, deque[Sample]] = {}
        self._forecaster = LinkForecaster(cloud.known.base_stations_m, prior, parameters, lead_s)

    def look(
        self, switchover_ns: int, sent_lcms: list[int] | None
    ) -> tuple[list[int], Links | None]:
        """The vehicles heard in this cycle, and their links. A silent one may have left.

        `sent_lcms` has the vehicles that were to broadcast LCMs, or is None for all.
        """
        since_ns = switchover_ns - self._cloud.cycle_ns
        reports = self._cloud.take_reports()
        heard = read_reports(reports, self._histories, since_ns, self._cloud.cycle_ns).vehicles
        rows = self._cloud.take_measurements()
        if not heard:
            return heard, None
        is_cell = rows["neighbour"] < 0
        is_of_heard = np.isin(rows["vehicle"], heard) & (
            is_cell | np.isin(rows["neighbour"], heard)
        )
        rows, ids = rows[is_of_heard & (rows["time_ns"] >= since_ns)], np.array(heard)
        surveys = Surveys(
            ids.searchsorted(rows["vehicle"]),
            np.where(
                rows["neighbour"] < 0,
                len(ids) + rows["base_station"],
                ids.searchsorted(rows["neighbour"]),
            ),
            rows["strength_dbm"],
            rows["samples"],
            rows["is_serving"] > 0,
        )
        histories = [self._histories[vehicle] for vehicle in heard]

        def place(after_s: float) -> Vehicles:
            predict = predict_constant_velocity if after_s < 0 else predict_kinematic
            return predict(histories, switchover_ns / NS_PER_S + after_s)

        return heard, self._forecaster.forecast(
            ids, place, surveys, np.isin(ids, ids if sent_lcms is None else sent_lcms)
        )
