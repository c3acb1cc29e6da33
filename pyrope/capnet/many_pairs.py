"""V2VNet for tens of thousands of pairs of a few hundred vehicles.

What depends on one vehicle alone is done once for each, and the hidden layers in native/.
"""

import ctypes

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Ints
from pyrope.capnet.networks import V2VNet
from pyrope.compiled import load_library
from pyrope.threads import work_on_two_threads

_WIDTH, _SPREAD_WIDTH = 128, 32  # As compiled
_PAIRS_AT_ONCE = 512  # Small enough to stay in the processor's cache
_DESCRIBED_AT_ONCE = 8 * _PAIRS_AT_ONCE
_ALIGNMENT_BYTES = 64


def infer_pairs(
    net: V2VNet,
    features: Tensor,
    first: Ints,
    second: Ints,
    density_level: int,
    most_lanes: int = 16,
) -> tuple[Tensor, Tensor]:
    """As `net.forward` on the joined rows of `features`."""
    ends = np.arange(len(features))[np.array([first, second], np.int64)]  # Refuses any other row
    stacks, codes = net.stacks, net.vehicle(features).numpy()
    if codes.shape[1] != _WIDTH or net.axes.shape[1] > _WIDTH // 2:
        rows = torch.cat([features[end] for end in ends], dim=1)
        return net.forward(rows, torch.full((len(rows),), density_level))

    (entry, entry_bias), inner = (_weights(stacks.features[n]) for n in (0, 2))
    (hidden, hidden_bias), (last, last_bias) = (_weights(stacks.spread[n]) for n in (0, 2))
    mean, mean_bias = _weights(stacks.mean)
    of_sums, of_products, of_shapes = np.split(entry, [_WIDTH, 2 * _WIDTH])
    halves = codes @ of_sums + entry_bias / 2
    density = stacks.code_density(torch.tensor([density_level])).numpy()
    spread = hidden[:_WIDTH], hidden_bias + density @ hidden[_WIDTH:]
    parts = [_aligned(part) for part in (codes, halves, of_products, of_shapes, *inner, *spread)]
    layers = _struct(len(of_shapes), *(part.ctypes.data for part in parts))
    run_layers = load_library("capnet").RunPairLayers
    outputs = np.empty((2, len(first), 1), np.float32)

    @torch.no_grad()
    def infer_block(block: int) -> None:
        pairs = slice(block, block + _DESCRIBED_AT_ONCE)
        block_ends, block_outputs = ends[:, pairs], outputs[:, pairs]
        described = torch.from_numpy(features.numpy().take(block_ends, axis=0))
        shapes = net.describe_pair(*described).numpy()
        deep = _aligned(np.zeros((_PAIRS_AT_ONCE, _WIDTH), np.float32))
        spreads = _aligned(np.zeros((_PAIRS_AT_ONCE, _SPREAD_WIDTH), np.float32))
        filled = deep.ctypes.data, spreads.ctypes.data
        for start in range(0, len(shapes), _PAIRS_AT_ONCE):
            count = min(_PAIRS_AT_ONCE, len(shapes) - start)
            given = (column[start:].ctypes.data for column in (*block_ends, shapes))
            run_layers(layers, _struct(count, *given, *filled), most_lanes)
            block_outputs[0, start : start + count] = deep[:count] @ mean + mean_bias
            block_outputs[1, start : start + count] = spreads[:count] @ last + last_bias

    work_on_two_threads(infer_block, range(0, len(first), _DESCRIBED_AT_ONCE))
    return stacks.in_decibels(*torch.from_numpy(outputs))


def _weights(layer: nn.Module) -> tuple[np.ndarray, np.ndarray]:
    assert isinstance(layer, nn.Linear)
    return np.ascontiguousarray(layer.weight.detach().numpy().T), layer.bias.detach().numpy()


def _aligned(values: np.ndarray) -> np.ndarray:
    room = np.empty(values.size + _ALIGNMENT_BYTES // 4, np.float32)
    start = -room.ctypes.data % _ALIGNMENT_BYTES // 4
    copy = room[start : start + values.size].reshape(values.shape)
    copy[...] = values
    return copy


def _struct(*fields: int) -> "ctypes.Array[ctypes.c_int64]":
    return (ctypes.c_int64 * len(fields))(*fields)
