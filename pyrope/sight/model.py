"""The distribution of a link's strength given its description, and where vehicles leave the map."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Floats, Ints
from pyrope.fitting import descend
from pyrope.sight.geometry import FEATURES
from pyrope.stored import read_arrays, write_arrays

_WIDTH, _MODES = 40, 2  # The second mode is for what the prediction got wrong, such as a truck
_BATCH_ROWS = 1024
_CELL_M = 8.0
_MOVING_MPS = 2.0
_PRIOR_SAMPLES = 2.0


class Forecast(NamedTuple):
    """A mixture of normal distributions for each link: link, mode."""

    weight: Floats
    mode_dbm: Floats
    mode_sigma_db: Floats

    @property
    def mean_dbm(self) -> Floats:
        mean_dbm: Floats = np.einsum("ij,ij->i", self.weight, self.mode_dbm)
        return mean_dbm

    @property
    def sigma_db(self) -> Floats:
        spread = self.mode_sigma_db**2 + (self.mode_dbm - self.mean_dbm[:, None]) ** 2
        sigma_db: Floats = np.sqrt(np.einsum("ij,ij->i", self.weight, spread))
        return sigma_db

    def chance_below(self, level_dbm: float) -> Floats:
        scores = torch.from_numpy((level_dbm - self.mode_dbm) / self.mode_sigma_db)
        chance: Floats = np.einsum("ij,ij->i", self.weight, torch.special.ndtr(scores).numpy())
        return chance

    def take(self, rows: np.ndarray) -> "Forecast":
        return Forecast(*(column[rows] for column in self))


def place_keys(position_m: Floats, velocity_mps: Floats) -> Ints:
    """One number for a square of the map and a quarter of the compass, or standing."""
    column, row = np.floor(position_m / _CELL_M).astype(np.int64).T
    quarter = np.round(np.arctan2(*velocity_mps.T) * 2 / np.pi).astype(np.int64) % 4
    way = np.where(np.hypot(*velocity_mps.T) > _MOVING_MPS, quarter, 4)
    keys: Ints = (column * 2**26 + row) * 5 + way
    return keys


class SightModel(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.Sequential(
            nn.Linear(FEATURES, _WIDTH),
            nn.ReLU(),
            nn.Linear(_WIDTH, _WIDTH),
            nn.ReLU(),
            nn.Linear(_WIDTH, 3 * _MODES),
        )
        self._exit_keys: Ints = np.empty(0, np.int64)
        self._exit_chances: Floats = np.empty(0)

    def forward(self, features: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """The modes' log weights, means and deviations."""
        weight, mean, spread = self.layers(features).chunk(3, dim=1)
        return weight.log_softmax(1), 15 * mean - 75, 1 + 6 * nn.functional.softplus(spread)

    @torch.no_grad()
    def forecast(self, features: np.ndarray) -> Forecast:
        weight, *rest = self(torch.from_numpy(features))
        return Forecast(*(own.double().numpy() for own in (weight.exp(), *rest)))

    def chance_to_leave(self, position_m: Floats, velocity_mps: Floats) -> Floats:
        """Within two seconds."""
        keys = place_keys(position_m, velocity_mps)
        places = np.searchsorted(self._exit_keys, keys)
        return np.where(np.isin(keys, self._exit_keys), np.append(self._exit_chances, 0)[places], 0)

    def fit_exits(self, keys: Ints, has_left: np.ndarray) -> None:
        distinct, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
        chances = np.bincount(places, has_left, len(distinct)) / (counts + _PRIOR_SAMPLES)
        self._exit_keys, self._exit_chances = distinct[chances > 0], chances[chances > 0]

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

        rows, unseen = (torch.tensor(own, dtype=torch.float32) for own in (training, validation))
        descend(
            self,
            lambda: loss(rows[torch.randint(len(rows), (_BATCH_ROWS,))]),
            torch.no_grad()(lambda: float(loss(unseen))),
            steps,
            advance,
        )

    def save(self, file: Path) -> None:
        arrays = {name: tensor.numpy() for name, tensor in self.state_dict().items()}
        exits = {"exit_keys": self._exit_keys, "exit_chances": self._exit_chances}
        write_arrays(file, "sight model", arrays | exits, {})

    @classmethod
    def load(cls, file: Path) -> "SightModel":
        with read_arrays(file, "sight model") as (arrays, _):
            model = cls()
            model._exit_keys, model._exit_chances = (
                arrays.pop("exit_keys"),
                arrays.pop("exit_chances"),
            )
            model.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return model
