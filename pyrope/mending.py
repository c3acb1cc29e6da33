"""Path mending: a good path from the links that passed, when every candidate has failed."""

from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from pyrope.parameters import Parameters
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths
from pyrope.topology import normalised_strength


class CheckedPath(NamedTuple):
    """A candidate, and what its check found."""

    nodes: list[int]
    measured_dbm: list[float | None]
    """For each link; None where no report came."""


def mend(
    checked: Sequence[CheckedPath], faults: Set[frozenset[int]], hop_limit: int
) -> list[int] | None:
    """As published: the strongest join of a path's qualified prefix to another's sound suffix.

    `checked` is in the order of checking. A link that was checked twice counts with its later
    strength, and not at all if it failed either time.
    """
    good_dbm = {
        frozenset(link): strength_dbm
        for path in checked
        for link, strength_dbm in zip(pairwise(path.nodes), path.measured_dbm, strict=True)
        if strength_dbm is not None and frozenset(link) not in faults
    }

    def is_qualified(nodes: list[int]) -> bool:
        return all(frozenset(link) in good_dbm for link in pairwise(nodes))

    def rank(nodes: list[int]) -> tuple[float, int]:
        return min(good_dbm[frozenset(link)] for link in pairwise(nodes)), -len(nodes)

    mended = [
        _without_loops(prefix + suffix[1:])
        for prefix, suffix in _joins([path.nodes for path in checked])
        if is_qualified(prefix) and is_qualified(suffix)
    ]
    return max((nodes for nodes in mended if len(nodes) - 1 < hop_limit), key=rank, default=None)


def mend_from_all(
    passed_dbm: Mapping[tuple[int, int], float],
    sources: Sequence[int],
    target: int,
    parameters: Parameters,
) -> dict[int, list[int] | None]:
    """Each source's strongest path over the links that passed, whoever they were checked for."""
    mended: dict[int, list[int] | None] = dict.fromkeys(sources)
    if not passed_dbm or not sources:
        return mended
    # A link that passed both ways counts once.
    links = {(min(link), max(link)): strength_dbm for link, strength_dbm in passed_dbm.items()}
    stations = np.union1d(list(links), [*sources, target])
    first, second = stations.searchsorted(list(links)).T
    strengths = normalised_strength(np.array([*links.values()]), parameters)
    found = rank_paths(
        LinkGraph.undirected(len(stations), first, second, strengths),
        stations.searchsorted(sources).tolist(),
        int(stations.searchsorted(target)),
        count=1,
        hop_limit=parameters.hop_limit,
        solver="exact",
    )
    routes = (stations[path.nodes].tolist() for paths in found.values() for path in paths)
    return mended | {route[0]: route for route in routes}


def _joins(paths: list[list[int]]) -> Iterator[tuple[list[int], list[int]]]:
    for front, back in permutations(paths, 2):
        for place, shared in enumerate(front[1:-1], start=1):
            if shared in back:
                yield front[: place + 1], back[back.index(shared) :]


def _without_loops(nodes: list[int]) -> list[int]:
    kept: list[int] = []
    for node in nodes:
        if node in kept:
            del kept[kept.index(node) :]
        kept.append(node)
    return kept
