"""V2VNet for tens of thousands of pairs of a few hundred vehicles.

What depends on one vehicle alone is done once for each, and the hidden layers in native/.
"""

import ctypes
import math
import threading
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Ints
from pyrope.capnet.networks import V2VNet
from pyrope.compiled import load_library
from pyrope.threads import work_on_two_threads

_WIDTH, _SPREAD_WIDTH = 128, 32  # As compiled
_PAIRS_AT_ONCE = 512  # Small enough to stay in the processor's cache
_DESCRIBED_AT_ONCE = 32 * _PAIRS_AT_ONCE
_ALIGNMENT_BYTES = 64
_rooms = threading.local()


class _Weights(NamedTuple):
    """Each matrix has a row for each input."""

    of_sums: np.ndarray
    entry_bias: np.ndarray
    shape_width: int
    hidden: list[np.ndarray]
    """In the order of native/'s `Layers`."""
    of_density: np.ndarray
    spread_bias: np.ndarray
    mean: tuple[np.ndarray, np.ndarray]
    last: tuple[np.ndarray, np.ndarray]


@lru_cache(maxsize=1)
def _arrange(net: V2VNet, versions: object) -> _Weights:
    """`versions` changes with the weights."""
    stacks = net.stacks
    (entry, entry_bias), inner = (_weights(stacks.features[n]) for n in (0, 2))
    (spread, spread_bias), last = (_weights(stacks.spread[n]) for n in (0, 2))
    of_sums, of_products, of_shapes = np.split(entry, [_WIDTH, 2 * _WIDTH])
    hidden = [_aligned(part) for part in (of_products, of_shapes, *inner, spread[:_WIDTH])]
    ends = spread[_WIDTH:], spread_bias, _weights(stacks.mean), last
    return _Weights(of_sums, entry_bias, len(of_shapes), hidden, *ends)


def infer_pairs(
    net: V2VNet,
    features: Tensor,
    first: Ints,
    second: Ints,
    density_level: int,
    most_lanes: int = 16,
    *,
    wants_spread: bool = True,
    is_native: bool = True,
) -> tuple[Tensor, Tensor]:
    """As `net.forward` on the joined rows of `features`. An unwanted variance means nothing."""
    ends = np.arange(len(features))[np.array([first, second], np.int64)]  # Refuses any other row
    stacks, codes = net.stacks, net.vehicle(features).numpy()
    if not is_native or codes.shape[1] != _WIDTH or net.axes.shape[1] > _WIDTH // 2:
        rows = torch.cat([features[end] for end in ends], dim=1)
        return net.forward(rows, torch.full((len(rows),), density_level))

    weights = _arrange(net, tuple((id(each), each._version) for each in net.parameters()))
    halves = codes @ weights.of_sums + weights.entry_bias / 2
    density = stacks.code_density(torch.tensor([density_level])).numpy()
    spread_bias = weights.spread_bias + density @ weights.of_density
    parts = [_aligned(codes), _aligned(halves), *weights.hidden, _aligned(spread_bias)]
    layers = _struct(weights.shape_width, *(part.ctypes.data for part in parts))
    (mean, mean_bias), (last, last_bias) = weights.mean, weights.last
    run_layers = load_library("capnet").RunPairLayers
    outputs = np.zeros((2, len(first), 1), codes.dtype)

    def infer_part(block_start: int, shapes: np.ndarray, offset: int) -> None:
        start, count = block_start + offset, min(_PAIRS_AT_ONCE, len(shapes) - offset)
        deep, spreads = _get_room()
        given = [column[start:].ctypes.data for column in ends] + [shapes[offset:].ctypes.data]
        filled = deep.ctypes.data, spreads.ctypes.data if wants_spread else 0
        run_layers(layers, _struct(count, *given, *filled), most_lanes)
        outputs[0, start : start + count] = deep[:count] @ mean + mean_bias
        if wants_spread:
            outputs[1, start : start + count] = spreads[:count] @ last + last_bias

    for start in range(0, len(first), _DESCRIBED_AT_ONCE):
        # On one thread: two would spend the time handing each other Python's lock.
        described = features.numpy().take(ends[:, start : start + _DESCRIBED_AT_ONCE], axis=0)
        shapes = net.describe_pair(*torch.from_numpy(described)).detach().float().numpy()
        work_on_two_threads(
            partial(infer_part, start, shapes), range(0, len(shapes), _PAIRS_AT_ONCE)
        )
    return stacks.in_decibels(*torch.from_numpy(outputs))


def _get_room() -> tuple[np.ndarray, np.ndarray]:
    """This thread's, for what the two last layers are given."""
    if not hasattr(_rooms, "pair"):
        _rooms.pair = tuple(_make_aligned(_PAIRS_AT_ONCE, n) for n in (_WIDTH, _SPREAD_WIDTH))
    room: tuple[np.ndarray, np.ndarray] = _rooms.pair
    return room


def _weights(layer: nn.Module) -> tuple[np.ndarray, np.ndarray]:
    assert isinstance(layer, nn.Linear)
    return np.ascontiguousarray(layer.weight.detach().numpy().T), layer.bias.detach().numpy()


def _make_aligned(*shape: int) -> np.ndarray:
    size = math.prod(shape)
    room = np.empty(size + _ALIGNMENT_BYTES // 4, np.float32)
    start = -room.ctypes.data % _ALIGNMENT_BYTES // 4
    return room[start : start + size].reshape(shape)


def _aligned(values: np.ndarray) -> np.ndarray:
    copy = _make_aligned(*values.shape)
    copy[...] = values
    return copy


def _struct(*fields: int) -> "ctypes.Array[ctypes.c_int64]":
    return (ctypes.c_int64 * len(fields))(*fields)
