"""Deviation path ranking (DPR): Yen's method, around either search."""

from pyrope.parameters import Solver
from pyrope.routing.exact import ExactSearch
from pyrope.routing.graph import LinkGraph, Path
from pyrope.routing.tora import WfpfSearch

SEARCHES: dict[str, type[WfpfSearch | ExactSearch]] = {"tora": WfpfSearch, "exact": ExactSearch}


class Router:
    """Finds paths from any source to one target. The work that sources share is done once."""

    def __init__(self, graph: LinkGraph, target: int, hop_limit: int, solver: Solver) -> None:
        self._graph = graph
        self._search = SEARCHES[solver](graph, target, hop_limit)

    def rank(self, source: int, count: int) -> list[Path[int]]:
        """Up to `count` paths, in the order found. With `tora` a later one can be the stronger."""
        found: list[Path[int]] = []
        candidates: list[Path[int]] = []
        roots = [[source]]
        while len(found) < count:
            for root in roots:
                taken = {p.nodes[len(root)] for p in found if p.nodes[: len(root)] == root}
                if nodes := self._search.extend(root, taken):
                    path = Path(nodes, self._graph.strength_along(nodes))
                    if path not in candidates:
                        candidates.append(path)
            if not candidates:
                break
            best = min(candidates, key=rank_key)
            candidates.remove(best)
            found.append(best)
            roots = [best.nodes[:end] for end in range(1, len(best.nodes))]
        return found


def rank_key(path: Path[int]) -> tuple[float, int]:
    """Sorts the strongest first, and of those the shortest."""
    return -path.strength, path.hops
