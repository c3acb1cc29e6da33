"""Makes a stored model's predictions the same on every processor.

Each adds in another order, which in single precision moves a strength by up to 0.0001 dB: enough to
turn a choice now and then. So a model is loaded in double precision, and its results are rounded.
"""

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Floats

_DECIMALS = 4


def to_input(values: np.ndarray, model: nn.Module) -> Tensor:
    """In the model's precision, which is single while it is trained."""
    return torch.tensor(values, dtype=next(model.parameters()).dtype)


def to_result(values: Tensor) -> Floats:
    return values.double().numpy().round(_DECIMALS)
