"""Graph attention over neighbours, and a goal-conditioned variational decoder.

Only that outline of MODA (Chang and Wang, IEEE TVT, 2024) is known to us; the rest is ours.
"""

from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor, nn

from pyrope.layers import Waves
from pyrope.moda.inputs import EGO_FEATURES, NEIGHBOUR_FEATURES, Inputs, describe, out_of_frame
from pyrope.motion import Sample, Vehicles, regular_tracks
from pyrope.precision import to_input, to_result
from pyrope.stored import read_arrays, write_arrays

_WAVES, _WIDTH, _NEIGHBOUR_WIDTH, _HEADS, _LATENT = 64, 96, 32, 4, 2
_OUTCOME = 4  # The departure from constant velocity, in position and in velocity
_OUTER_QUANTILE = 0.967  # Of the normal distribution: the middle of its outer thirds


def _dense(inputs: int, width: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, width), nn.ReLU(), nn.Linear(width, outputs))


class ModaStyle(nn.Module):
    """Predicts each vehicle's place and velocity a second ahead."""

    origin_m: Tensor

    def __init__(self, origin_m: tuple[float, float] = (0.0, 0.0)) -> None:
        super().__init__()
        self.register_buffer("origin_m", torch.tensor(origin_m, dtype=torch.float64))
        self.waves = Waves(_WAVES, shortest_m=15.0)  # Through these it learns where roads turn
        self.vehicle = _dense(2 * _WAVES + EGO_FEATURES, _WIDTH, _WIDTH)
        self.neighbour = _dense(NEIGHBOUR_FEATURES, _NEIGHBOUR_WIDTH, _NEIGHBOUR_WIDTH + _HEADS)
        self.query = nn.Linear(_WIDTH, _HEADS)
        self.context = nn.Linear(_WIDTH + _HEADS * _NEIGHBOUR_WIDTH, _WIDTH)
        self.posterior = _dense(_WIDTH + _OUTCOME, 32, 2 * _LATENT)
        self.goal = _dense(_WIDTH + _LATENT, 64, _OUTCOME)
        self.decoder = _dense(_WIDTH + _OUTCOME, 64, _OUTCOME)
        for weights in list(self.decoder.parameters())[-2:]:
            nn.init.zeros_(weights)  # So it starts as constant velocity

    def to_tensors(self, inputs: Inputs) -> list[Tensor]:
        """The arguments of `encode`."""
        arrays = inputs.position_m - self.origin_m.numpy(), inputs.ego, inputs.neighbours
        return [to_input(array, self) for array in arrays]

    def encode(self, position_m: Tensor, ego: Tensor, neighbours: Tensor) -> Tensor:
        """Each vehicle's context, with attention over its neighbours."""
        vehicle = self.vehicle(torch.cat([self.waves(position_m), ego], dim=1)).relu()
        messages, keys = self.neighbour(neighbours).split([_NEIGHBOUR_WIDTH, _HEADS], dim=2)
        attention = nn.functional.leaky_relu(keys + self.query(vehicle)[:, None], 0.2).softmax(1)
        heard = (attention.transpose(1, 2) @ messages).flatten(1)
        return torch.relu(self.context(torch.cat([vehicle, heard], dim=1)))

    def decode(self, context: Tensor, latent: Tensor) -> tuple[Tensor, Tensor]:
        """The outcome after one cycle, and the goal on which it rests: the outcome after two."""
        goal = self.goal(torch.cat([context, latent], dim=-1))
        return self.decoder(torch.cat([context, goal], dim=-1)), goal

    @torch.no_grad()
    def futures(self, position_m: Tensor, ego: Tensor, neighbours: Tensor) -> Tensor:
        """Nine outcomes for each vehicle, at fixed places in the prior, so that a run repeats."""
        steps = torch.tensor([-_OUTER_QUANTILE, 0, _OUTER_QUANTILE], dtype=ego.dtype)
        latents = torch.cartesian_prod(steps, steps)
        context = self.encode(position_m, ego, neighbours)[:, None].expand(-1, len(latents), -1)
        return self.decode(context, latents.expand(len(context), -1, -1))[0]

    def predict(self, histories: Sequence[Sequence[Sample]], time_s: float) -> Vehicles:
        """The median of the futures, a second after the latest samples."""
        tracks, heights_m = regular_tracks(histories, time_s - 1)
        inputs = describe(tracks, heights_m)
        outcome = to_result(self.futures(*self.to_tensors(inputs)).median(dim=1).values)
        shift_m, change_mps = out_of_frame(outcome.reshape(-1, 2, 2), inputs.direction).swapaxes(
            0, 1
        )
        velocity_mps = tracks[:, -1, 2:]
        position_m = inputs.position_m + velocity_mps + shift_m
        return Vehicles(position_m, velocity_mps + change_mps, heights_m)

    def save(self, file: Path) -> None:
        """As safetensors."""
        write_arrays(file, "moda-style", {k: v.numpy() for k, v in self.state_dict().items()}, {})

    @classmethod
    def load(cls, file: Path) -> "ModaStyle":
        """Raises ValueError for a file that `save` did not write."""
        with read_arrays(file, "moda-style") as (arrays, _):
            model = cls()
            model.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return model.double()
