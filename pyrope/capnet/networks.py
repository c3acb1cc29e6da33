"""The two CAPNets. The paper gives their outline; the sizes and the encoding are ours."""

import math
from dataclasses import dataclass

import torch
from torch import Tensor, nn

from pyrope.layers import Waves
from pyrope.parameters import DENSITY_LEVELS

FEATURES = 4  # x, y, antenna height, speed

_TYPICAL_DBM = -75.0
_TYPICAL_SPREAD_DB = 12.0
_LEAST_SIGMA_DB = 0.3  # Keeps the likelihood finite on a channel with no random term
_SHORTEST_WAVE_M = 25.0


@dataclass(frozen=True)
class Sizes:
    """The plane waves, the width of a layer, and the learned axes of streets."""

    waves: int = 96
    width: int = 128
    axes: int = 24


class _VehicleLayer(nn.Module):
    """The first dense layer, over one vehicle's explicit features."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__()
        self.waves = Waves(sizes.waves, _SHORTEST_WAVE_M)
        self.dense = nn.Linear(2 * sizes.waves + 2, sizes.width)

    def forward(self, features: Tensor) -> Tensor:
        height, speed = (features[:, 2:3] - 2) * 2, features[:, 3:4] / 5 - 1
        return torch.relu(self.dense(torch.cat([self.waves(features[:, :2]), height, speed], 1)))


class _Stacks(nn.Module):
    """One stack gives the mean. The other takes the density level and the first one's features."""

    def __init__(self, inputs: int, width: int) -> None:
        super().__init__()
        self.features = nn.Sequential(
            nn.Linear(inputs, width), nn.ReLU(), nn.Linear(width, width), nn.ReLU()
        )
        self.mean = nn.Linear(width, 1)
        self.density = nn.Sequential(nn.Linear(DENSITY_LEVELS, 8), nn.ReLU())
        self.spread = nn.Sequential(nn.Linear(width + 8, 32), nn.ReLU(), nn.Linear(32, 1))

    def forward(self, inputs: Tensor, density_level: Tensor) -> tuple[Tensor, Tensor]:
        features = self.features(inputs)
        spread = self.spread(torch.cat([features, self.code_density(density_level)], dim=1))
        return self.in_decibels(self.mean(features), spread)

    def code_density(self, level: Tensor) -> Tensor:
        one_hot = nn.functional.one_hot(level, DENSITY_LEVELS).to(self.mean.weight.dtype)
        code: Tensor = self.density(one_hot)
        return code

    @staticmethod
    def in_decibels(mean: Tensor, spread: Tensor) -> tuple[Tensor, Tensor]:
        sigma_db = _LEAST_SIGMA_DB + _TYPICAL_SPREAD_DB * nn.functional.softplus(spread)
        return (_TYPICAL_DBM + _TYPICAL_SPREAD_DB * mean)[:, 0], sigma_db[:, 0] ** 2


class V2INet(nn.Module):
    """Mean and variance of the strength to the associated base station."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__()
        self.vehicle = _VehicleLayer(sizes)
        self.stacks = _Stacks(sizes.width, sizes.width)

    def forward(self, features: Tensor, density_level: Tensor) -> tuple[Tensor, Tensor]:
        """A row of features for each vehicle."""
        mean_dbm, variance_db2 = self.stacks(self.vehicle(features), density_level)
        return mean_dbm, variance_db2


class V2VNet(nn.Module):
    """The same between two vehicles. Every input is symmetric, so (a, b) equals (b, a)."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__()
        self.vehicle = _VehicleLayer(sizes)
        # Two vehicles see each other when they are close across some axis: that of their street.
        angles = torch.arange(sizes.axes) * math.pi / sizes.axes
        self.axes = nn.Parameter(torch.stack([angles.cos(), angles.sin()]))
        self.stacks = _Stacks(2 * sizes.width + sizes.axes + 3, sizes.width)

    def forward(self, features: Tensor, density_level: Tensor) -> tuple[Tensor, Tensor]:
        """A row of features holds those of one vehicle, then those of the other."""
        first, second = features[:, :FEATURES], features[:, FEATURES:]
        code_a, code_b = self.vehicle(first), self.vehicle(second)
        inputs = [code_a + code_b, code_a * code_b, self.describe_pair(first, second)]
        mean_dbm, variance_db2 = self.stacks(torch.cat(inputs, dim=1), density_level)
        return mean_dbm, variance_db2

    def describe_pair(self, first: Tensor, second: Tensor) -> Tensor:
        """Their distance, whole and along each axis, and their two heights."""
        offset_m = second[:, :2] - first[:, :2]
        inputs = [
            torch.log1p((offset_m @ self.axes).abs() / 5) - 2,
            torch.log(offset_m.norm(dim=1, keepdim=True) + 1) - 4,
            torch.minimum(first[:, 2:3], second[:, 2:3]) - 2,
            torch.maximum(first[:, 2:3], second[:, 2:3]) - 2,
        ]
        return torch.cat(inputs, dim=1)
