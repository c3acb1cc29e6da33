"""Fitting and scoring a CAPNet by the Gaussian negative log-likelihood (equation 1)."""

import copy
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import torch
from torch import Tensor, nn

_BATCH_ROWS = 512
_PEAK_LEARNING_RATE = 4e-3
_VALIDATIONS = 8
_MOST_VALIDATION_ROWS = 50_000


class Examples(NamedTuple):
    inputs: Tensor
    density_level: Tensor
    strength_dbm: Tensor

    def take(self, rows: Tensor | slice) -> "Examples":
        return Examples(self.inputs[rows], self.density_level[rows], self.strength_dbm[rows])


class Score(NamedTuple):
    rows: int
    nll: float
    rmse_db: float
    within_sigma_ratio: float


def fit(
    net: nn.Module,
    training: Examples,
    validation: Examples,
    steps: int,
    seed: int,
    advance: Callable[[int], None] = lambda steps: None,
) -> None:
    """Train for a fixed number of batches, and keep the weights that validated best."""
    optimiser = torch.optim.AdamW(net.parameters(), weight_decay=0.02, fused=True)
    validation = validation.take(
        slice(None, None, 1 + len(validation.inputs) // _MOST_VALIDATION_ROWS)
    )
    best_nll, best_weights = math.inf, copy.deepcopy(net.state_dict())
    batches = _shuffled_batches(training, seed)
    for step in range(1, steps + 1):
        for group in optimiser.param_groups:
            group["lr"] = _PEAK_LEARNING_RATE * min(20 * step / steps, 1.001 - step / steps)
        batch = next(batches)
        mean_dbm, variance_db2 = net(batch.inputs, batch.density_level)
        loss = _nll(mean_dbm, variance_db2, batch.strength_dbm)
        optimiser.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        nn.utils.clip_grad_norm_(net.parameters(), 1.0)
        optimiser.step()
        if (steps - step) % max(1, steps // _VALIDATIONS) == 0:
            nll = score(net, validation).nll
            if nll < best_nll:
                best_nll, best_weights = nll, copy.deepcopy(net.state_dict())
        advance(1)
    net.load_state_dict(best_weights)


@torch.no_grad()
def score(net: nn.Module, examples: Examples) -> Score:
    rows = len(examples.inputs)
    batches = (examples.take(slice(start, start + 4096)) for start in range(0, rows, 4096))
    outputs = [net(batch.inputs, batch.density_level) for batch in batches]
    mean_dbm, variance_db2 = (torch.cat(column) for column in zip(*outputs, strict=True))
    squared_error = (mean_dbm - examples.strength_dbm) ** 2
    return Score(
        rows=rows,
        nll=float(_nll(mean_dbm, variance_db2, examples.strength_dbm)),
        rmse_db=float(squared_error.mean().sqrt()),
        within_sigma_ratio=float((squared_error <= variance_db2).float().mean()),
    )


def _nll(mean_dbm: Tensor, variance_db2: Tensor, strength_dbm: Tensor) -> Tensor:
    return nn.functional.gaussian_nll_loss(mean_dbm, strength_dbm, variance_db2, full=True)


def _shuffled_batches(examples: Examples, seed: int) -> Iterator[Examples]:
    generator = torch.Generator().manual_seed(seed)
    rows = len(examples.inputs)
    while True:
        order = torch.randperm(rows, generator=generator)
        for start in range(0, max(1, rows - _BATCH_ROWS + 1), _BATCH_ROWS):
            yield examples.take(order[start : start + _BATCH_ROWS])
