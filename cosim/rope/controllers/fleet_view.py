"""The vehicles and their links as the surveys show them."""

from collections import deque

import numpy as np

from cosim.base.units import NS_PER_S
from cosim.controllers.cloud import Cloud
from cosim.rope.controllers.histories import read_reports
from pyrope.arrays import Floats, Ints
from pyrope.measured.beliefs import Belief
from pyrope.measured.links import (
    LinkForecaster,
    Links,
    Prior,
    Surveys,
    prior_by_distance,
    prior_by_sight,
)
from pyrope.motion import (
    Sample,
    Vehicles,
    direction_of,
    predict_constant_velocity,
    predict_kinematic,
)
from pyrope.parameters import Parameters


class FleetView:
    """Call `look` once a cycle. `lead_s` is the surveys' mean age when the paths begin."""

    def __init__(
        self,
        cloud: Cloud,
        parameters: Parameters,
        lead_s: float,
        *,
        with_map: bool,
        has_lcms: bool,
        remembers: bool,
    ) -> None:
        self._cloud = cloud
        self._histories: dict[int, deque[Sample]] = {}
        self._forward: dict[int, Floats] = {}
        self._heard: list[int] = []
        masts_m = cloud.known.base_stations_m
        self._forecaster = LinkForecaster(
            self._load_sight() if with_map else prior_by_distance(masts_m),
            masts_m,
            parameters,
            lead_s,
            has_lcms=has_lcms,
            remembers=remembers,
        )

    def look(self, switchover_ns: int) -> tuple[list[int], Links | None]:
        """The vehicles heard in this cycle, and their links. A silent one may have left."""
        since_ns = switchover_ns - self._cloud.cycle_ns
        heard, _, forgotten = read_reports(self._cloud, self._histories, since_ns)
        self._heard = heard
        for vehicle in forgotten:
            self._forward.pop(vehicle, None)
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

        return heard, self._forecaster.forecast(ids, place, surveys)

    def _load_sight(self) -> Prior:
        from pyrope.sight.geometry import describe_links, stations_of, walls_of

        cloud = self._cloud
        model, walls = cloud.known.sight_model, walls_of(cloud.known.obstacles)

        def foresee(vehicles: Vehicles, first: Ints, second: Ints) -> Belief:
            # A vehicle that stands still faces the way that it last moved.
            before = np.array([self._forward.get(vehicle, (1.0, 0.0)) for vehicle in self._heard])
            forward = direction_of(vehicles.velocity_mps, otherwise=before)
            self._forward.update(zip(self._heard, forward, strict=True))
            filed = (cloud.vehicles[vehicle] for vehicle in self._heard)
            sizes_m = np.array([(car.length_m, car.width_m, car.height_m) for car in filed])
            stations = stations_of(vehicles, forward, sizes_m, cloud.known.base_stations_m)
            forecast = model.forecast(describe_links(walls, stations, first, second))
            return Belief(forecast.mean_dbm, forecast.sigma_db**2)

        return prior_by_sight(foresee)
