"""The solvers for a networkx graph."""

import math
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, get_args

import numpy as np

from pyrope.parameters import Solver
from pyrope.routing.graph import LinkGraph, Node, Path
from pyrope.routing.router import rank_paths

if TYPE_CHECKING:
    import networkx as nx


def top_paths(
    graph: "nx.Graph",
    source: Node,
    target: Node,
    *,
    k: int = 3,
    hop_limit: int = 6,
    min_connectivity: float = 0.999,
    solver: Solver = "exact",
) -> list[Path[Node]]:
    """The `k` loop-free paths whose weakest link is strongest, best first; empty if there is none.

    Every edge needs a `strength` and a `connectivity`. A path has fewer than `hop_limit` hops, and
    uses only edges whose connectivity is above `min_connectivity`. `exact` finds the optimum and
    breaks ties by fewer hops; `tora` is the paper's heuristic, which can miss it.

    Raises `networkx.NodeNotFound` for an unknown end, and `ValueError` for other bad input.

    >>> import networkx as nx
    >>> graph = nx.Graph()
    >>> for a, b, strength in [("car", "bs", 0.1), ("car", "van", 0.7), ("van", "bs", 0.5)]:
    ...     graph.add_edge(a, b, strength=strength, connectivity=1.0)
    >>> top_paths(graph, "car", "bs")
    [Path(nodes=['car', 'van', 'bs'], strength=0.5), Path(nodes=['car', 'bs'], strength=0.1)]
    """
    if solver not in get_args(Solver):
        raise ValueError(f"solver must be 'exact' or 'tora', not {solver!r}")
    for name, value in (("k", k), ("hop_limit", hop_limit)):
        if not isinstance(value, Integral) or value < 0:
            raise ValueError(f"{name} must be a whole number, 0 or more, not {value!r}")
    if graph.is_multigraph():
        raise ValueError("a multigraph is not supported: keep one edge between two nodes")
    for role, node in (("source", source), ("target", target)):
        if node not in graph:
            from networkx import NodeNotFound  # Slow to import, and runs do without it

            raise NodeNotFound(f"{role} {node!r} is not in the graph")
    if source == target:
        raise ValueError(f"source and target are both {source!r}")

    nodes = list(graph)
    number = {node: place for place, node in enumerate(nodes)}
    tails, heads, strengths = [], [], []
    for tail, neighbours in graph.adjacency():
        for head, edge in neighbours.items():
            strength = _read(edge, "strength", tail, head)
            if _read(edge, "connectivity", tail, head) > min_connectivity and tail != head:
                tails.append(number[tail])
                heads.append(number[head])
                strengths.append(strength)
    links = LinkGraph(
        len(nodes), np.array(tails, np.int64), np.array(heads, np.int64), np.array(strengths)
    )
    (found,) = rank_paths(
        links, [number[source]], number[target], count=k, hop_limit=hop_limit, solver=solver
    ).values()
    return [
        Path([nodes[place] for place in path.nodes], path.strength)
        for path in sorted(found, key=lambda path: (-path.strength, path.hops))
    ]


def _read(edge: dict[str, Any], name: str, tail: object, head: object) -> float:
    value = edge.get(name)
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"edge ({tail!r}, {head!r}) needs a finite {name!r}, and has {value!r}")
    return float(value)
