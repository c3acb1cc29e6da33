"""CAR: the path whose shortest-lived link lasts longest."""

from collections.abc import Sequence

from pyrope.arrays import Floats
from pyrope.routing.graph import LinkGraph, Path
from pyrope.routing.router import rank_paths
from pyrope.topology import VirtualLinks


def _longest_lived_paths(
    links: VirtualLinks, sources: Sequence[int], target: int, hop_limit: int, durations_s: Floats
) -> dict[int, Path[int]]:
    """Of several, one with the fewest hops. A path's `strength` is its duration."""
    graph = LinkGraph.undirected(target + 1, links.first, links.second, durations_s)
    ranked = rank_paths(graph, sources, target, count=1, hop_limit=hop_limit, solver="exact")
    return {source: paths[0] for source, paths in ranked.items() if paths}


def strongest_longest_lived_paths(
    links: VirtualLinks, sources: Sequence[int], target: int, hop_limit: int, durations_s: Floats
) -> dict[int, Path[int]]:
    """Of several, the one whose weakest link is strongest."""
    by_duration_s: dict[float, list[int]] = {}
    for source, path in _longest_lived_paths(
        links, sources, target, hop_limit, durations_s
    ).items():
        by_duration_s.setdefault(path.strength, []).append(source)
    margins_db = links.mean_dbm - links.mean_dbm.min(initial=0) + 1
    strongest: dict[int, Path[int]] = {}
    for duration_s, alike in by_duration_s.items():
        kept = durations_s >= duration_s
        graph = LinkGraph.undirected(
            target + 1, links.first[kept], links.second[kept], margins_db[kept]
        )
        ranked = rank_paths(graph, alike, target, count=1, hop_limit=hop_limit, solver="exact")
        strongest |= {source: Path(paths[0].nodes, duration_s) for source, paths in ranked.items()}
    return strongest
