"""From predicted motion to the risk of each link."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pyrope.arrays import Bools, Floats, Ints
from pyrope.motion import Vehicles, link_duration_s
from pyrope.parameters import HEARD_WITHIN_M, Parameters
from pyrope.plus import SIDELINK_NEEDS_DBM, UPLINK_NEEDS_DBM, Risks
from pyrope.sight.model import Forecast
from pyrope.topology import pairs_within

Foresee = Callable[[Vehicles, Ints, Ints], Forecast]
"""The strengths of links from vehicles to others, or to masts, which are numbered after them."""

_HOPELESS = 0.9
_SPARE_DURATION = 1.3  # Cycles; the velocities are predictions too


@dataclass(frozen=True)
class Outlook:
    """The vehicles as predicted, and a way to foresee their links."""

    vehicles: Vehicles
    masts_m: Floats
    foresee: Foresee
    parameters: Parameters

    def sidelinks(self) -> tuple[Ints, Ints, Risks]:
        """Each pair that has a chance, once."""
        position_m, velocity_mps = self.vehicles.position_m, self.vehicles.velocity_mps
        first, second = pairs_within(position_m, self.parameters.v2v_range_m)
        forecast = self.foresee(self.vehicles, first, second)
        lowest_dbm = min(self.parameters.threshold_dbm, SIDELINK_NEEDS_DBM)
        (kept,) = np.nonzero(forecast.chance_below(lowest_dbm) < _HOPELESS)
        first, second = first[kept], second[kept]
        duration_s = link_duration_s(
            position_m[second] - position_m[first],
            velocity_mps[second] - velocity_mps[first],
            self.parameters.v2v_range_m,
        )
        return (
            first,
            second,
            self._risks(forecast.take(kept), duration_s, SIDELINK_NEEDS_DBM),
        )

    def uplinks(self, is_on: Bools) -> tuple[Ints, Risks, Floats]:
        """Each vehicle's strongest mast of those that are on, that link's risks, and its σ."""
        count = len(self.vehicles)
        offsets_m = self.masts_m[:, :2] - self.vehicles.position_m[:, None]
        distances_m = np.where(is_on, np.linalg.norm(offsets_m, axis=2), np.inf)
        asked = distances_m < HEARD_WITHIN_M
        asked[np.arange(count), distances_m.argmin(axis=1)] = True
        vehicle, mast = np.nonzero(asked)
        forecast = self.foresee(self.vehicles, vehicle, count + mast)
        order = np.lexsort((distances_m[asked], -forecast.mean_dbm, vehicle))
        best = order[np.unique(vehicle[order], return_index=True)[1]]
        vehicle, mast, forecast = vehicle[best], mast[best], forecast.take(best)
        duration_s = link_duration_s(
            offsets_m[vehicle, mast], -self.vehicles.velocity_mps, self.parameters.v2i_range_m
        )
        risks = self._risks(forecast, duration_s, UPLINK_NEEDS_DBM)
        unheard = distances_m[vehicle, mast] >= HEARD_WITHIN_M
        return mast, replace(risks, lost=np.maximum(risks.lost, unheard)), forecast.sigma_db

    def _risks(self, forecast: Forecast, duration_s: Floats, needs_dbm: float) -> Risks:
        cycle_s = self.parameters.cycle_s
        lost = forecast.chance_below(needs_dbm)
        weak = forecast.chance_below(self.parameters.threshold_dbm)
        ending = np.interp(duration_s / cycle_s, [2 - _SPARE_DURATION, _SPARE_DURATION], [1, 0])
        return Risks(forecast.mean_dbm, np.maximum(weak, ending), lost)
