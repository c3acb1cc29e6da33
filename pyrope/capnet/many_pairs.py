"""V2VNet for tens of thousands of pairs of a few hundred vehicles, which is most of a cycle's time.

What depends on one vehicle alone is done once for each. The products go through NumPy, whose BLAS
uses the widest instructions on every make of processor.
"""

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Ints
from pyrope.capnet.networks import V2VNet

_PAIRS_AT_ONCE = 512  # Small enough to stay in the processor's cache


def infer_pairs(
    net: V2VNet, features: Tensor, first: Ints, second: Ints, density_level: int
) -> tuple[Tensor, Tensor]:
    """As `net.forward` on the joined rows of `features`."""
    stacks, codes = net.stacks, net.vehicle(features).numpy()
    width = codes.shape[1]
    (entry, entry_bias), (inner, inner_bias) = (_weights(stacks.features[n]) for n in (0, 2))
    (hidden, hidden_bias), (last, last_bias) = (_weights(stacks.spread[n]) for n in (0, 2))
    mean, mean_bias = _weights(stacks.mean)
    halves = codes @ entry[:width] + entry_bias / 2
    hidden_bias = (
        hidden_bias + stacks.code_density(torch.tensor([density_level])).numpy() @ hidden[width:]
    )
    shapes = net.describe_pair(features[first], features[second]).numpy()

    outputs = np.empty((2, len(first), 1), np.float32)
    for start in range(0, len(first), _PAIRS_AT_ONCE):
        rows = slice(start, start + _PAIRS_AT_ONCE)
        a, b = first[rows], second[rows]
        layer = (codes[a] * codes[b]) @ entry[width : 2 * width]
        layer += shapes[rows] @ entry[2 * width :]
        layer += halves[a] + halves[b]
        layer = _relu(layer) @ inner
        layer += inner_bias
        outputs[0, rows] = _relu(layer) @ mean + mean_bias
        outputs[1, rows] = _relu(layer @ hidden[:width] + hidden_bias) @ last + last_bias
    return stacks.in_decibels(*torch.from_numpy(outputs))


def _weights(layer: nn.Module) -> tuple[np.ndarray, np.ndarray]:
    assert isinstance(layer, nn.Linear)
    return np.ascontiguousarray(layer.weight.detach().numpy().T), layer.bias.detach().numpy()


def _relu(values: np.ndarray) -> np.ndarray:
    """In place."""
    torch.from_numpy(values).relu_()
    return values
