"""The way into the compiled solvers of native/."""

import ctypes
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from pyrope.arrays import Ints
from pyrope.compiled import load_library
from pyrope.parameters import Solver
from pyrope.routing.graph import LinkGraph, Path
from pyrope.threads import work_on_two_threads

_MOST_PARTS, _SOURCES_PER_PART = 6, 24
_WHOLE, _ADDRESS = ctypes.c_int64, ctypes.c_void_p
_Deliver = ctypes.CFUNCTYPE(
    None, ctypes.POINTER(_WHOLE), _WHOLE, ctypes.POINTER(ctypes.c_double), _WHOLE
)


@cache
def _rank_paths() -> Any:
    function = load_library("routing").RankPaths
    function.argtypes = [_ADDRESS, *[_WHOLE] * 4, _ADDRESS, _WHOLE, _WHOLE, _Deliver]
    function.restype = None
    return function


def rank_paths(
    graph: LinkGraph,
    sources: Sequence[int],
    target: int,
    *,
    count: int,
    hop_limit: int,
    solver: Solver,
    is_diverse: bool = False,
) -> dict[int, list[Path[int]]]:
    """Up to `count` paths from each source, in the order found. With `tora` a later one can be the
    stronger. The work that the sources share is done once. Diverse paths share no link, as
    far as there are such.
    """
    ranked: dict[int, list[Path[int]]] = {source: [] for source in sources}
    if target in ranked or not all(0 <= node < graph.node_count for node in [*ranked, target]):
        raise ValueError("the sources and the target must be different nodes of the graph")

    def deliver(numbers: Any, number_count: int, strengths: Any, path_count: int) -> None:
        flat, place = numbers[:number_count], 0
        for strength in strengths[:path_count]:
            nodes = flat[place + 1 : place + 1 + flat[place]]
            ranked[nodes[0]].append(Path(nodes, strength))
            place += 1 + len(nodes)

    arrays = (graph.starts, graph.heads, graph.strengths)
    view = np.array([graph.node_count, *(array.ctypes.data for array in arrays)], np.int64)

    def rank(starts: Ints) -> None:
        _rank_paths()(
            view.ctypes.data,
            target,
            min(hop_limit, graph.node_count),
            solver == "exact",
            is_diverse,
            starts.ctypes.data,
            len(starts),
            min(count, 2**62),
            _Deliver(deliver),
        )

    # Most of the work of `exact` is shared, and each part would do it again.
    parts = 1 if solver == "exact" else min(_MOST_PARTS, 1 + len(ranked) // _SOURCES_PER_PART)
    work_on_two_threads(rank, np.array_split(np.array(list(ranked), np.int64), parts))
    return ranked
