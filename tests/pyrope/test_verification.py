from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from pyrope.mending import mend_from_all
from pyrope.parameters import Parameters
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths
from pyrope.verification import PathCheck

S, A, B, C, E, F, D = range(7)


def verify(candidates, broken, strengths=None):
    """Returns the check, and the ranks whose links were checked."""
    check, checked = PathCheck(candidates), []
    for rank in range(3):
        if nodes := check.start(rank):
            checked.append(rank)
            links = [link for link in pairwise(nodes) if link not in broken]
            check.conclude(rank, {link: (strengths or {}).get(link, -60.0) for link in links})
    return check, checked


def test_the_first_qualified_path_ends_the_checks():
    check, checked = verify([[S, A, D], [S, B, D], [S, C, D]], broken={(S, A)})
    assert (check.winner, checked) == ([S, B, D], [0, 1])
    assert check.verdicts == ["failed", "qualified", "unneeded"]


def test_a_path_with_a_faulty_link_is_skipped_whichever_way_it_runs():
    check, checked = verify([[S, A, B, D], [S, B, A, D], [S, C, D]], broken={(A, B)})
    assert (check.winner, checked) == ([S, C, D], [0, 2])
    assert check.verdicts == ["failed", "skipped", "qualified"]


def test_mending_joins_a_prefix_to_a_suffix_at_a_shared_node():
    check, _ = verify([[S, A, B, C, D], [S, E, B, F, D]], broken={(C, D), (S, E)})
    assert check.winner is None
    assert check.mend(hop_limit=6) == [S, A, B, F, D]
    assert check.mend(hop_limit=4) is None


def test_mending_fails_when_the_shared_node_is_cut_off_on_both_paths():
    check, _ = verify([[S, A, B, C, D], [S, E, B, F, D]], broken={(S, A), (E, B)})
    assert check.mend(hop_limit=6) is None


def test_mending_needs_two_checked_paths():
    check, checked = verify([[S, A, B, D], [S, A, C, D]], broken={(S, A)})
    assert checked == [0]
    assert check.mend(hop_limit=6) is None


def test_mending_cuts_loops_before_it_counts_hops():
    check, _ = verify([[S, A, C, B, D], [S, E, B, A, F, D]], broken={(B, D), (S, E)})
    assert check.mend(hop_limit=4) == [S, A, F, D]


def test_mending_takes_the_strongest_by_measurement():
    candidates = [[S, A, B, D], [S, E, A, C, D], [S, F, B, E, D]]
    broken = {(B, D), (S, E), (S, F)}
    assert verify(candidates, broken, {(C, D): -79})[0].mend(6) == [S, A, B, E, D]
    assert verify(candidates, broken, {(E, D): -79})[0].mend(6) == [S, A, C, D]


def test_mending_from_all_uses_the_links_of_other_vehicles_paths_and_keeps_to_the_limit():
    passed_dbm = {(S, A): -60, (B, A): -70, (B, D): -65, (S, C): -50, (C, E): -50, (F, D): -40}
    assert mend_from_all(passed_dbm, [S, 99], D, Parameters()) == {S: [S, A, B, D], 99: None}
    assert mend_from_all(passed_dbm, [S], D, Parameters(hop_limit=3)) == {S: None}
    assert mend_from_all({}, [S], D, Parameters()) == {S: None}


@pytest.mark.parametrize("solver", ["tora", "exact"])
@pytest.mark.parametrize("seed", range(10))
def test_diverse_candidates_share_no_link_while_the_graph_allows(seed, solver):
    graph, random = nx.gnp_random_graph(9, 0.45, seed), np.random.default_rng(seed)
    first, second = np.array(graph.edges).T
    links = LinkGraph.undirected(9, first, second, random.random(len(first)))
    top, diverse = (
        rank_paths(links, range(8), 8, count=3, hop_limit=9, solver=solver, is_diverse=flag)
        for flag in (False, True)
    )
    for source, paths in diverse.items():
        assert paths[:1] == top[source][:1]
        assert len({tuple(path.nodes) for path in paths}) == len(top[source])
        left = graph.copy()
        for path in paths:
            if not nx.has_path(left, source, 8):
                break
            assert nx.is_simple_path(left, path.nodes)
            left.remove_edges_from(pairwise(path.nodes))
