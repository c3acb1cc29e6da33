"""The distribution of a link's strength given its description."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Floats
from pyrope.fitting import descend
from pyrope.precision import to_input, to_result
from pyrope.sight.geometry import FEATURES
from pyrope.stored import read_arrays, write_arrays

_WIDTH, _MODES = 40, 2  # The second mode is for what the prediction got wrong, such as a truck
_BATCH_ROWS = 1024
_RETIRED_ARRAYS = ("exit_keys", "exit_chances")  # In stored models


class Forecast(NamedTuple):
    """A mixture of normal distributions for each link: link, mode."""

    weight: Floats
    mode_dbm: Floats
    mode_sigma_db: Floats

    @property
    def mean_dbm(self) -> Floats:
        """Of the whole mixture."""
        mean_dbm: Floats = np.einsum("ij,ij->i", self.weight, self.mode_dbm)
        return mean_dbm

    @property
    def sigma_db(self) -> Floats:
        """Of the whole mixture."""
        spread = self.mode_sigma_db**2 + (self.mode_dbm - self.mean_dbm[:, None]) ** 2
        sigma_db: Floats = np.sqrt(np.einsum("ij,ij->i", self.weight, spread))
        return sigma_db

    def chance_below(self, level_dbm: float) -> Floats:
        """For each link."""
        scores = torch.from_numpy((level_dbm - self.mode_dbm) / self.mode_sigma_db)
        chance: Floats = np.einsum("ij,ij->i", self.weight, torch.special.ndtr(scores).numpy())
        return chance

    def take(self, rows: np.ndarray) -> "Forecast":
        """Only these links."""
        return Forecast(*(column[rows] for column in self))


class SightModel(nn.Module):
    """A small mixture density network."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            nn.Linear(FEATURES, _WIDTH),
            nn.ReLU(),
            nn.Linear(_WIDTH, _WIDTH),
            nn.ReLU(),
            nn.Linear(_WIDTH, 3 * _MODES),
        )

    def forward(self, features: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The modes' log weights, means and deviations."""
        weight, mean, spread = self.layers(features).chunk(3, dim=1)
        return weight.log_softmax(1), 15 * mean - 75, 1 + 6 * nn.functional.softplus(spread)

    @torch.no_grad()
    def forecast(self, features: np.ndarray) -> Forecast:
        """For rows of `describe_links`."""
        weight, *rest = self(to_input(features, self))
        return Forecast(*map(to_result, (weight.exp(), *rest)))

    def fit(
        self,
        training: np.ndarray,
        validation: np.ndarray,
        steps: int,
        advance: Callable[[int], None],
    ) -> None:
        """Rows of features, then the strength."""

        def loss(rows: Tensor) -> Tensor:
            weight, mean_dbm, sigma_db = self(rows[:, :-1])
            fits: Tensor = weight - sigma_db.log() - ((rows[:, -1:] - mean_dbm) / sigma_db) ** 2 / 2
            return -fits.logsumexp(1).mean()

        rows, unseen = (
            torch.tensor(split, dtype=torch.float32) for split in (training, validation)
        )
        descend(
            self,
            lambda: loss(rows[torch.randint(len(rows), (_BATCH_ROWS,))]),
            torch.no_grad()(lambda: float(loss(unseen))),
            steps,
            advance,
        )

    def save(self, file: Path) -> None:
        """As safetensors."""
        arrays = {name: tensor.numpy() for name, tensor in self.state_dict().items()}
        write_arrays(file, "sight model", arrays, {})

    @classmethod
    def load(cls, file: Path) -> "SightModel":
        """Raises ValueError for a file that `save` did not write."""
        with read_arrays(file, "sight model") as (arrays, _):
            model = cls()
            model.load_state_dict(
                {
                    name: torch.tensor(array)
                    for name, array in arrays.items()
                    if name not in _RETIRED_ARRAYS
                }
            )
        return model.double()
