"""Finds how much of the channel's silence is made by GEMV²'s ranges, and not by its formulas."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cosim.base.arrays import Ints
from cosim.base.stations import FIRST_BASE_STATION
from cosim.bridge.messages.control import Mail
from cosim.network import native
from cosim.network.native import ns
from cosim.network.protocol import Protocol
from cosim.plugins.propagation.plugin import GEMV

_PAIRS_A_CYCLE = 64
_MOST_VEHICLES_A_CYCLE = 256


@dataclass
class _Share:
    silenced: float = 0
    of: int = 0

    def __str__(self) -> str:
        percent = 100 * self.silenced / self.of
        return "under 0.1 %" if percent < 0.1 else f"{percent:.1f} %"


class RangeLimits(Protocol):
    """A link counts if it would be decoded or, at link level, be above the threshold.

    It goes by the mean strength, and leaves out any model that is chained on.
    """

    def install(self) -> None:
        """At link level it goes by the scoring's rules, if there are any."""
        scene, radios = self.network.scene, self.network.radios
        self._draw = np.random.default_rng(scene.scenario.seed)
        self._vehicles, self._pairs = _Share(), _Share()
        self._rules: Any = getattr(scene.scenario.controller, "parameters", None)
        self._is_on = scene.scenario.channel.loss_model == GEMV and bool(radios or self._rules)
        if not self._is_on:
            return
        native.load("gemv", ["gemv-propagation-loss-model"])
        models = [each.GetObject[ns.GemvPropagationLossModel]() for each in scene.main_losses]
        self._of_cells, self._of_vehicles = models[0], models[-1]
        if radios:
            self._least_v2i_dbm = radios.uu_radio.GetSensitivityDbm()
            self._least_v2v_dbm = radios.v2v_radio.GetSensitivityDbm()
        elif self._rules:
            self._least_v2i_dbm = self._least_v2v_dbm = self._rules.threshold_dbm

    def observe(self) -> Mail:
        """Samples some links, and tells nothing."""
        if self._is_on:
            self._sample()
        return {}

    def _sample(self) -> None:
        scene, vehicles = self.network.scene, self.network.scene.vehicles
        direct_dbm = scene.associate(vehicles)[1]
        self._vehicles.of += len(vehicles)
        if len(scene.base_stations) and len(unserved := vehicles[np.isnan(direct_dbm)]):
            tried = self._draw.permutation(unserved)[:_MOST_VEHICLES_A_CYCLE]
            silenced = self._are_silenced(*scene.v2i_pairs(tried), self._least_v2i_dbm)
            share = silenced.reshape(len(tried), -1).any(axis=1).mean()
            self._vehicles.silenced += share * len(unserved)
        if len(vehicles) > 1:
            first = self._draw.integers(len(vehicles), size=_PAIRS_A_CYCLE)
            second = (first + self._draw.integers(1, len(vehicles), len(first))) % len(vehicles)
            silenced = self._are_silenced(vehicles[first], vehicles[second], self._least_v2v_dbm)
            self._pairs.silenced += silenced.sum()
            self._pairs.of += len(first)

    def find_cautions(self) -> Iterator[str]:
        """One, if any sampled link was silenced."""
        parts = []
        if self._vehicles.silenced:
            parts.append(f"left {self._vehicles} of the vehicles with no base station")
        if self._pairs.silenced:
            parts.append(f"cut {self._pairs} of the sampled pairs of vehicles")
        if parts:
            would = "been decoded" if self.network.radios else "been strong enough"
            yield (
                f"GEMV²'s range limits silenced links that would have {would}: they "
                f"{', and '.join(parts)}. To see what rests on that, raise NlosbRange, NlosvRange "
                "and LosRange under channel.attributes."
            )

    def _are_silenced(self, vehicles: Ints, others: Ints, least_dbm: float) -> np.ndarray:
        scene, is_v2i = self.network.scene, others[0] >= FIRST_BASE_STATION
        model, find = self._of_cells if is_v2i else self._of_vehicles, scene.fleet.Find
        ends = zip(map(find, vehicles.tolist()), map(find, others.tolist()), strict=True)
        losses_db = np.array([model.GetSilencedMeanLossDb(*link) for link in ends])
        silenced: np.ndarray = scene.power_dbm_of(others) - losses_db > least_dbm
        if not self.network.radios:
            range_m = self._rules.v2i_range_m if is_v2i else self._rules.v2v_range_m
            silenced &= np.linalg.norm(scene.measure_offsets(vehicles, others)[0], axis=1) < range_m
        return silenced
