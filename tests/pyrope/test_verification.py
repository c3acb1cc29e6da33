from itertools import pairwise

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
