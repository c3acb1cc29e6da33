from itertools import pairwise, permutations

import numpy as np
import pytest
import shapely
import torch
from scipy import stats

from cosim.maps.obstacles import Obstacle
from pyrope.plus import Risks, Situation, choose_ways
from pyrope.routing.cheapest import CheapestWays
from pyrope.sight.geometry import FEATURES, find_obstructions, walls_of
from pyrope.sight.model import Forecast, SightModel


@pytest.mark.parametrize("seed", range(40))
def test_the_cheapest_ways_are_those_of_brute_force(seed):
    draw, count = np.random.default_rng(seed), 6
    tails, heads = np.nonzero((draw.random((count, count)) < 0.5) & ~np.eye(count, dtype=bool))
    costs, exits = draw.integers(1, 4, len(tails)).astype(float), 2.0 ** draw.integers(0, 6, count)
    hop_limit, by_link = (
        draw.integers(2, 7),
        dict(zip(zip(tails, heads, strict=True), costs, strict=True)),
    )

    def cost(way):
        return sum(by_link.get(link, np.inf) for link in pairwise(way)) + exits[way[-1]]

    found = CheapestWays(tails, heads, costs, exits, hop_limit)
    ways = [way for hops in range(1, hop_limit) for way in permutations(range(count), hops)]
    for source in range(count):
        best = min(cost(way) for way in ways if way[0] == source)
        assert cost(found.way(source)) == found.costs[source] == best
        assert len(found.way(source)) < hop_limit


def test_buildings_block_where_shapely_says():
    draw = np.random.default_rng(1)
    blocks = shapely.buffer(shapely.points(draw.uniform(0, 400, (30, 2))), 15, quad_segs=2)
    outlines = [Obstacle("building", 0, 20, [list(block.exterior.coords)[:-1]]) for block in blocks]
    places = draw.uniform(-50, 450, (80, 2))
    places = places[~shapely.intersects(shapely.union_all(blocks), shapely.points(places))]
    stations = np.pad(np.column_stack([places, np.full(len(places), 1.6)]), [(0, 0), (0, 5)])
    first, second = np.triu_indices(len(places), 1)
    rays = shapely.linestrings(np.stack([places[first], places[second]], axis=1))
    found = find_obstructions(walls_of(outlines), stations, first, second)
    assert found[:, 0].tolist() == shapely.intersects(shapely.union_all(blocks), rays).tolist()
    assert 0.2 < found[:, 0].mean() < 0.9


def test_a_truck_in_the_way_is_counted_and_a_bridge_overhead_is_not():
    car, truck = [1, 0, 5, 1.75, 1.5], [1, 0, 9, 2, 3]
    stations = np.array(
        [[0, 0, 1.6, *car], [100, 0, 1.6, *car], [30, 0.4, 3.1, *truck], [60, 4, 3.1, *truck]]
    )
    bridge = Obstacle("building", 6, 9, [[[40, -9], [45, -9], [45, 9], [40, 9]]])
    (found,) = find_obstructions(walls_of([bridge]), stations, np.array([0]), np.array([1]))
    assert found[[0, 3, 4, 8]].tolist() == pytest.approx([0, 1, 1, 0.6])


def test_the_chance_below_a_level_is_the_mixture_s():
    forecast = Forecast(np.array([[0.9, 0.1]]), np.array([[-60.0, -85]]), np.array([[4.0, 5]]))
    expected = 0.9 * stats.norm.cdf(-80, -60, 4) + 0.1 * stats.norm.cdf(-80, -85, 5)
    assert forecast.chance_below(-80) == pytest.approx([expected])


def test_the_sight_model_learns_a_known_law(tmp_path):
    torch.manual_seed(0)
    draw = np.random.default_rng(0)
    features = draw.normal(size=(8000, FEATURES)).astype(np.float32)
    rows = np.column_stack([features, -70 + 6 * features[:, 0] + draw.normal(0, 3, 8000)])
    model = SightModel()
    model.fit(rows[:7000], rows[7000:], 300, lambda _: None)
    model.save(tmp_path / "sight")
    model = SightModel.load(tmp_path / "sight")
    forecast = model.forecast(features[7000:])
    assert abs(forecast.mean_dbm - (-70 + 6 * features[7000:, 0])).mean() < 0.7
    assert forecast.sigma_db.mean() == pytest.approx(3, abs=0.4)


@pytest.mark.parametrize(
    ("rate_bps", "direct_lost", "way"),
    [(0, 0, [0, 1]), (3e4, 0, [0]), (3e4, 0.3, [0, 1])],
)
def test_a_vehicle_relays_only_where_that_serves_it(rate_bps, direct_lost, way):
    """Its direct link is too weak one time in five, and its neighbour's links are sound."""
    sound = Risks(np.array([-60.0, -60]), np.zeros(2), np.zeros(2))
    uplinks = Risks(np.array([-77.0, -60]), np.array([0.2, 0]), np.array([direct_lost, 0]))
    ends, cells = np.array([0, 1]), np.array([0, 0])
    now = Situation(ends, ends[::-1], sound, cells, uplinks, np.full(2, rate_bps))
    assert choose_ways(now, hop_limit=6) == [way, [1]]
