"""The 90 % range against curves whose crossing is known."""

import numpy as np
import pandas as pd
import pytest

from cosim.analysis.absent import Absent, find_too_few
from cosim.plugins.beacons.reception_range import find_range
from cosim.sweep.statistics import list_patchy_metrics

EDGES_M = np.arange(25, 601, 25)


def range_of(expected, received, edges_m=EDGES_M):
    curve = pd.DataFrame({"distance_m": edges_m, "expected": expected, "received": received})
    return find_range(curve[curve.expected > 0], max(edges_m))


def falling_at_300_m(distance_m):
    return np.interp(distance_m, [250, 300, 450], [0.97, 0.9, 0.2])


def test_two_of_six_lost_in_the_first_bin_leave_the_range_where_it_is():
    expected = np.array([6, *[1000] * 23])
    received = np.append(4, 1000 * falling_at_300_m(EDGES_M[1:] - 12.5))
    assert range_of(expected, received).range_m == pytest.approx(300, abs=7)


def test_with_thin_bins_anywhere_it_is_near_the_truth_or_absent():
    draw, found_m = np.random.default_rng(1), []
    for _ in range(300):
        expected = draw.choice([0, 1, 6, 40, 150, 2000], len(EDGES_M))
        found_m.append(
            range_of(expected, draw.binomial(expected, falling_at_300_m(EDGES_M - 12.5)))
        )
    given_m = np.array([m for m, _ in found_m if not isinstance(m, Absent)])
    assert len(given_m) > 100
    assert abs(given_m - 300).max() < 75 and given_m.mean() == pytest.approx(300, abs=15)


@pytest.mark.parametrize(("samples", "range_m"), [(100, 300), (10_000, 79)])
def test_a_dip_counts_only_if_it_is_no_chance(samples, range_m):
    prr = np.where(EDGES_M == 100, 0.865, falling_at_300_m(EDGES_M - 12.5))
    assert range_of(samples, samples * prr).range_m == pytest.approx(range_m, abs=7)


def test_what_the_samples_cannot_tell_is_absent():
    assert range_of([30, 30], [30, 0], [25, 50]) == (Absent("60 of the 100 samples needed"), None)
    assert "from 38 to 488 m" in range_of([500, 500], [500, 0], [50, 500]).range_m.reason
    assert "from 0 to 488 m" in range_of([500], [0], [500]).range_m.reason
    assert range_of([500, 3], [500, 0], [50, 500]) == (50, 50)  # A lower bound
    assert range_of([500], [100], [25]).range_m == 0
    assert find_too_few(99, 0.99) and not find_too_few(100, 0.99) and not find_too_few(1, 0.5)


def test_a_sweep_names_a_figure_that_only_some_seeds_have():
    runs = pd.DataFrame({"radio": ["a", "a", "b", "b"], "seed": [1, 2, 1, 2]})
    runs = runs.assign(of_a=[1, 1, None, None], patchy=[1, None, 1, 1])
    assert list_patchy_metrics(runs, ["radio"]) == {"patchy"}
