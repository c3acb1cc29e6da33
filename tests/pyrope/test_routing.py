import math
import random
from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from pyrope import top_paths
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths


def graph_of(links, kind=nx.Graph):
    graph = kind()
    for a, b, strength in links:
        graph.add_edge(a, b, strength=strength, connectivity=1.0)
    return graph


def random_graph(seed, *, ties=True):
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(
        draw.randint(2, 9), draw.uniform(0.2, 0.8), seed=seed, directed=seed % 4 == 0
    )
    levels = draw.choice([2, 5, 10**9]) if ties else 10**12
    for *_, edge in graph.edges(data=True):
        edge["strength"] = draw.randint(1, levels) / levels
        edge["connectivity"] = draw.choice([1.0] * 8 + [0.999, 0.4])
    return graph, draw.randint(1, 7)


def feasible_paths(graph, hop_limit):
    """Brute force: the strength of every simple path from 0 to 1 that meets both constraints."""
    found = {}
    for nodes in nx.all_simple_paths(graph, 0, 1, cutoff=hop_limit - 1):
        edges = [graph.edges[link] for link in pairwise(nodes)]
        if all(edge["connectivity"] > 0.999 for edge in edges):
            found[tuple(nodes)] = min(edge["strength"] for edge in edges)
    return found


def published_wfpf(graph, hop_limit):
    """Algorithms 1 to 3, line by line, with none of the solver's short cuts."""
    pruned = nx.subgraph_view(graph, filter_edge=lambda a, b: graph[a][b]["connectivity"] > 0.999)
    b = dict.fromkeys(graph, math.inf) | dict(nx.shortest_path_length(pruned, target=1))
    if b[0] >= hop_limit:
        return None
    w, f = dict.fromkeys(graph, 0) | {0: math.inf}, dict.fromkeys(graph, 0)
    unvisited = set(graph)
    while unvisited:
        u = max(unvisited, key=lambda node: (w[node], -f[node]))
        unvisited.remove(u)
        for v in pruned[u] if w[u] > 0 and u != 1 else ():
            w_new, f_new = min(w[u], pruned[u][v]["strength"]), f[u] + 1
            if w_new > w[v] and f_new + b[v] < hop_limit:
                take = True
            elif w_new < w[v] and f[v] + b[v] < hop_limit:
                take = False
            else:
                take = f_new + b[v] < f[v] + b[v]
            if take:
                w[v], f[v] = w_new, f_new
    return w[1], f[1]


def test_exact_equals_brute_force_and_breaks_ties_by_hops():
    for seed in range(1500):
        graph, hop_limit = random_graph(seed)
        feasible = feasible_paths(graph, hop_limit)
        paths = top_paths(graph, 0, 1, k=5, hop_limit=hop_limit)
        best = sorted((-strength, len(nodes)) for nodes, strength in feasible.items())[:5]
        assert [(-path.strength, len(path.nodes)) for path in paths] == best, seed
        assert all(feasible[tuple(path.nodes)] == path.strength for path in paths), seed
        assert len({tuple(path.nodes) for path in paths}) == len(paths), seed


def test_tora_returns_feasible_distinct_paths_best_first():
    for seed in range(1500):
        graph, hop_limit = random_graph(seed)
        feasible = feasible_paths(graph, hop_limit)
        paths = top_paths(graph, 0, 1, hop_limit=hop_limit, solver="tora")
        assert bool(paths) == bool(feasible), seed
        assert all(feasible[tuple(path.nodes)] == path.strength for path in paths), seed
        assert len({tuple(path.nodes) for path in paths}) == len(paths), seed
        assert all(a.strength >= b.strength for a, b in pairwise(paths)), seed


def test_tora_is_the_published_algorithm():
    for seed in range(1500):
        graph, hop_limit = random_graph(seed, ties=False)
        paths = top_paths(graph, 0, 1, k=1, hop_limit=hop_limit, solver="tora")
        ours = (paths[0].strength, paths[0].hops) if paths else None
        assert ours == published_wfpf(graph, hop_limit), seed


@pytest.mark.parametrize("solver", ["tora", "exact"])
def test_asking_for_fewer_paths_prunes_none_of_the_first(solver):
    for seed in range(300):
        draw = np.random.default_rng(seed)
        first, second = np.nonzero(np.triu(draw.random((12, 12)) < 0.4, k=1))
        graph = LinkGraph.undirected(12, first, second, draw.integers(-4, 5, len(first)) / 4)
        few, many = (
            rank_paths(graph, range(1, 12), 0, count=count, hop_limit=5, solver=solver)
            for count in (3, 30)
        )
        assert few == {source: paths[:3] for source, paths in many.items()}, seed


def test_many_sources_at_once_get_the_paths_that_each_gets_alone():
    draw = np.random.default_rng(0)
    first, second = np.nonzero(np.triu(draw.random((300, 300)) < 0.03, k=1))
    graph = LinkGraph.undirected(300, first, second, draw.random(len(first)))
    rank = partial(rank_paths, graph, target=0, count=3, hop_limit=6, solver="tora")
    together = rank(range(1, 300))
    assert together == {source: rank([source])[source] for source in range(1, 300)}
    assert sum(map(len, together.values())) > 800


def test_tora_is_optimal_when_the_hop_limit_does_not_bind():
    for seed in range(300):
        graph, _ = random_graph(seed)
        paths = top_paths(graph, 0, 1, hop_limit=20, solver="tora")
        best = sorted(feasible_paths(graph, 20).values(), reverse=True)[:3]
        assert [path.strength for path in paths] == best, seed


def test_a_wide_detour_makes_tora_lose_the_optimum():
    graph = graph_of(
        [(*"sa", 0.9), (*"ab", 0.9), (*"sb", 0.6), (*"bd", 0.2), (*"bc", 0.8), (*"cd", 0.8)]
    )
    (tora,) = top_paths(graph, "s", "d", k=1, hop_limit=4, solver="tora")
    (exact,) = top_paths(graph, "s", "d", k=1, hop_limit=4, solver="exact")
    assert (tora.nodes, tora.strength) == (list("sabd"), 0.2)
    assert (exact.nodes, exact.strength) == (list("sbcd"), 0.6)


@pytest.mark.parametrize("solver", ["tora", "exact"])
def test_strengths_may_be_in_dbm(solver):
    graph = graph_of([(0, 1, -90), (0, 2, -60), (2, 1, -70)])
    assert [path.strength for path in top_paths(graph, 0, 1, solver=solver)] == [-70, -90]


def test_bad_input_is_named():
    graph = graph_of([("a", "b", 0.5)])
    with pytest.raises(nx.NodeNotFound, match="target 'z'"):
        top_paths(graph, "a", "z")
    with pytest.raises(ValueError, match="'dijkstra'"):
        top_paths(graph, "a", "b", solver="dijkstra")
    graph.add_edge("b", "c", strength=math.nan, connectivity=1)
    with pytest.raises(ValueError, match=r"\('b', 'c'\) needs a finite 'strength'"):
        top_paths(graph, "a", "b")
