from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

from pyrope.car import strongest_longest_lived_paths
from pyrope.topology import VirtualLinks


@pytest.mark.parametrize("seed", range(40))
def test_car_takes_the_longest_lived_path_and_of_those_the_strongest(seed):
    draw, target = np.random.default_rng(seed), 6
    ends = np.array([pair for pair in combinations(range(7), 2) if draw.random() < 0.5])
    mean_dbm = draw.uniform(-80, -50, len(ends))
    duration_s = draw.choice([2.2, 2.9, 12, 40, 5000, np.inf], len(ends))
    links = VirtualLinks(*ends.T, mean_dbm, np.ones(len(ends)), duration_s)
    by_ends = {frozenset(pair): row for row, pair in enumerate(ends.tolist())}

    def merit(nodes):
        rows = [by_ends.get(frozenset(link)) for link in pairwise(nodes)]
        if None in rows:
            return (0, 0)
        return duration_s[rows].min(), mean_dbm[rows].min()

    found = strongest_longest_lived_paths(links, range(target), target, 4, duration_s)
    for source in range(target):
        others = set(range(target)) - {source}
        ways = [[source, *way, target] for n in range(3) for way in permutations(others, n)]
        assert (merit(found[source].nodes) if source in found else (0, 0)) == max(map(merit, ways))
