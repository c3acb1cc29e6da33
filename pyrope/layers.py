"""Layers that the networks share."""

import math

import torch
from torch import Tensor, nn

_LONGEST_WAVE_M = 2000.0


class Waves(nn.Module):
    """Plane waves over the map. Without them dense layers cannot draw the edge of a street."""

    wave_vectors: Tensor

    def __init__(self, count: int, shortest_m: float) -> None:
        super().__init__()
        lengths_m = torch.logspace(math.log10(shortest_m), math.log10(_LONGEST_WAVE_M), count)
        angles = torch.arange(count) * math.pi * (3 - math.sqrt(5))  # Evenly spread at every scale
        directions = torch.stack([angles.cos(), angles.sin()])
        self.register_buffer("wave_vectors", directions * 2 * math.pi / lengths_m)

    def forward(self, position_m: Tensor) -> Tensor:
        """The cosine and the sine of each wave, at each position."""
        phases = position_m @ self.wave_vectors
        return torch.cat([phases.cos(), phases.sin()], dim=1)
