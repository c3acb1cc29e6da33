"""The graph that the solvers work on, and what they return."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, TypeVar

import numpy as np

from pyrope.arrays import Floats, Ints

Node = TypeVar("Node", bound=Hashable)


@dataclass(frozen=True)
class Path(Generic[Node]):
    """A loop-free path."""

    nodes: list[Node]
    """From the source to the target."""
    strength: float
    """That of the weakest link."""

    @property
    def hops(self) -> int:
        """The number of its links."""
        return len(self.nodes) - 1


class LinkGraph:
    """Directed links between nodes 0 to n − 1, sorted by tail and then strongest first."""

    def __init__(self, node_count: int, tails: Ints, heads: Ints, strengths: Floats) -> None:
        short = np.min_scalar_type(node_count)  # NumPy sorts short integers without comparing
        ranks = np.unique(-strengths, return_inverse=True)[1]
        ranks = ranks.astype(np.min_scalar_type(len(ranks)))
        order = np.lexsort((heads.astype(short), ranks, tails.astype(short)))
        self.node_count = node_count
        self.tails = tails[order]
        self.heads = heads[order].astype(np.int64)
        self.strengths = strengths[order].astype(np.float64)
        self.starts: Ints = np.searchsorted(self.tails, np.arange(node_count + 1))

    def find_strength(self, nodes: list[int]) -> float:
        """That of the path's weakest link; minus infinity if one is not there."""
        weakest = np.inf
        for tail, head in pairwise(nodes):
            rows = slice(self.starts[tail], self.starts[tail + 1])
            weakest = min(
                weakest, self.strengths[rows][self.heads[rows] == head].max(initial=-np.inf)
            )
        return float(weakest)

    @classmethod
    def undirected(
        cls, node_count: int, first: Ints, second: Ints, strengths: Floats
    ) -> "LinkGraph":
        """With each link both ways."""
        return cls(
            node_count,
            np.concatenate([first, second]),
            np.concatenate([second, first]),
            np.tile(strengths, 2),
        )
