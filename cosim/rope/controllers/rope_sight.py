"""`rope-sight`: it plans from the map alone, and measures nothing. See docs/rope-sight.md."""

from collections.abc import Sequence
from dataclasses import astuple
from functools import partial
from itertools import pairwise

import numpy as np

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD
from cosim.bridge.messages.orders import Candidate
from cosim.controllers.cloud import Cloud
from cosim.rope.controllers.planning import Case, PlanningController
from pyrope.arrays import Floats, Ints
from pyrope.motion import Vehicles, direction_of
from pyrope.plus import Risks, Situation, choose_ways
from pyrope.sight.geometry import describe_links, stations_of, walls_of
from pyrope.sight.model import Forecast
from pyrope.sight.outlook import Outlook

IDEAS = ("sight", "airtime", "silent-cells", "fallback")
_RETIRED_IDEAS = ("exits",)  # Scenarios may still name them

_SURE = 0.05  # A chance of failure
_LEAST_WITNESSES = 3


class RopeSightController(PlanningController):
    """Orders the path of least expected loss. `without` leaves ideas out."""

    def __init__(self, without: Sequence[str] = ()) -> None:
        if not isinstance(without, list | tuple) or not all(
            idea in IDEAS + _RETIRED_IDEAS for idea in without
        ):
            raise InputError(
                f"controller.options.without: give a list of any of {', '.join(IDEAS)}."
            )
        self._uses = set(IDEAS) - set(without)
        self.falls_back = "fallback" in self._uses
        self._forward: dict[int, Floats] = {}

    def start(self, cloud: Cloud) -> None:
        """Also loads the sight model and the map's walls."""
        super().start(cloud)
        if len(cloud.known.base_stations_m):
            self._model = self.models.sight_model
            self._walls = walls_of(cloud.known.obstacles)

    def build_cases(self, heard: list[int], vehicles: Vehicles) -> list[Case]:
        """Each with one candidate, or with none if the direct link is best."""
        known, filed = self.cloud.known, [self.cloud.vehicles[vehicle] for vehicle in heard]
        rates_bps = np.array([car.uplink_bps + car.downlink_bps for car in filed])
        sizes_m = np.array([(car.length_m, car.width_m, car.height_m) for car in filed])
        by_sight = partial(self._foresee, self._find_forward(heard, vehicles), sizes_m)
        outlook = Outlook(
            vehicles,
            known.base_stations_m,
            by_sight if "sight" in self._uses else self._foresee_blind,
            self.parameters,
        )
        first, second, sidelinks = outlook.sidelinks()
        cells, uplinks, sigmas_db = self._find_uplinks(outlook)

        order = np.argsort(np.append(first, second), kind="stable")
        tails, heads = np.append(first, second)[order], np.append(second, first)[order]
        both_ways = Risks(*(np.tile(risk, 2)[order] for risk in astuple(sidelinks)))
        ways = choose_ways(
            Situation(tails, heads, both_ways, cells, uplinks, rates_bps),
            self.parameters.hop_limit,
            counts_airtime="airtime" in self._uses,
        )
        link_dbm = self._explain(heard, first, second, sidelinks, uplinks, ways)
        threshold_dbm = self.parameters.threshold_dbm
        return [
            Case(
                heard[way[0]],
                len(way) > 1 or mean_dbm - sigma_db <= threshold_dbm,
                mean_dbm,
                sigma_db,
                [Candidate([*(heard[node] for node in way), CLOUD], path_dbm)]
                if len(way) > 1
                else [],
            )
            for way, mean_dbm, sigma_db, path_dbm in zip(
                ways, uplinks.mean_dbm.tolist(), sigmas_db.tolist(), link_dbm, strict=True
            )
        ]

    def _find_forward(self, heard: list[int], vehicles: Vehicles) -> Floats:
        """A vehicle that stands still faces the way that it last moved."""
        before = np.array([self._forward.get(vehicle, (1.0, 0.0)) for vehicle in heard])
        forward = direction_of(vehicles.velocity_mps, otherwise=before)
        self._forward = {v: way for v, way in self._forward.items() if v in self.histories}
        self._forward.update(zip(heard, forward, strict=True))
        return forward

    def _foresee(
        self, forward: Floats, sizes_m: Floats, vehicles: Vehicles, first: Ints, second: Ints
    ) -> Forecast:
        stations = stations_of(vehicles, forward, sizes_m, self.cloud.known.base_stations_m)
        return self._model.forecast(describe_links(self._walls, stations, first, second))

    def _foresee_blind(self, vehicles: Vehicles, first: Ints, second: Ints) -> Forecast:
        """By `controller.predictor`, which does not tell one mast from another."""
        model, level = self.models.strength_model, self.cloud.known.density_level
        if len(second) and second[0] >= len(vehicles):
            mean_dbm, sigma_db = (
                column[first] for column in model.infer_v2i(vehicles.features(), level)
            )
        else:
            mean_dbm, sigma_db = model.infer_v2v(vehicles.features(), first, second, level)
        return Forecast(np.ones((len(first), 1)), mean_dbm[:, None], sigma_db[:, None].clip(1))

    def _find_uplinks(self, outlook: Outlook) -> tuple[Ints, Risks, Floats]:
        """A mast is off if no report came through it, though several should surely have."""
        masts = np.arange(len(outlook.masts_m))
        cells, uplinks, sigmas_db = outlook.uplinks(np.ones(len(masts), bool))
        witnesses = np.bincount(cells[uplinks.lost < _SURE], minlength=len(masts))
        is_on = np.isin(masts, list(self.base_stations_heard)) | (witnesses < _LEAST_WITNESSES)
        if is_on.all() or not is_on.any() or "silent-cells" not in self._uses:
            return cells, uplinks, sigmas_db
        return outlook.uplinks(is_on)

    def _explain(
        self,
        heard: list[int],
        first: Ints,
        second: Ints,
        sidelinks: Risks,
        uplinks: Risks,
        ways: list[list[int]],
    ) -> list[float]:
        """Records the links above the threshold, and returns each way's predicted strength."""
        count = len(heard)
        ends = np.array([np.append(first, np.arange(count)), np.append(second, [count] * count)])
        mean_dbm = np.append(sidelinks.mean_dbm, uplinks.mean_dbm)
        strong = mean_dbm > self.parameters.threshold_dbm
        stations = np.array([*heard, CLOUD])[ends[:, strong]]
        self.cloud.explain_topology(
            self.switchover_ns, stations, mean_dbm[strong], np.ones(strong.sum())
        )
        keys = first * count + second  # In rising order

        def strength_dbm(way: list[int]) -> float:
            hops = [min(pair) * count + max(pair) for pair in pairwise(way)]
            return float(mean_dbm[keys.searchsorted(hops)].min(initial=uplinks.mean_dbm[way[-1]]))

        return list(map(strength_dbm, ways))
