"""rope-plus's beliefs and its choice of ways, against closed forms and brute force."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from pyrope.measured.assignment import Assignment
from pyrope.measured.beliefs import Belief, Drift
from pyrope.measured.links import Forecast, LinkForecaster, Links, Surveys
from pyrope.measured.prices import Weights
from pyrope.measured.priors import DistancePrior, LearnedPrior
from pyrope.motion import Vehicles
from pyrope.parameters import Parameters
from pyrope.topology import Strength

SITES_M = np.array([[0.0, 0, 25], [600, 0, 25]])


def belief(mean_dbm, variance_db2):
    return Belief(np.array([mean_dbm], float), np.array([variance_db2], float))


def test_a_measurement_counts_by_its_precision_and_the_tails_are_logistic():
    after = belief(-70, 36).given(np.array([-80.0]), np.array([4.0]))
    assert after.variance_db2 == pytest.approx(1 / (1 / 36 + 1 / 4))
    assert after.mean_dbm == pytest.approx((-70 / 36 - 80 / 4) / (1 / 36 + 1 / 4))
    reference = stats.logistic(-70, 6 / stats.logistic.std())
    assert belief(-70, 36).chance_below(-81) == pytest.approx(reference.cdf(-81))


@pytest.mark.parametrize(("moved_m", "expected"), [(0, (-60, 1)), (1e4, (-90, 49))])
def test_a_measurement_holds_while_nothing_moves_and_gives_way_to_the_prior(moved_m, expected):
    priors = belief(-75, 25), belief(-90, 49)
    carried = Drift(50, 5, 1, 0).carry(belief(-60, 1), *priors, np.array([moved_m]), 1)
    assert np.ravel(carried) == pytest.approx(expected)


def forecast(forecaster, places_m, rows, speeds_mps=None, lcms=True):
    """A row is the vehicle, the other end, the strength and whether that cell serves."""
    velocity_mps = np.column_stack([speeds_mps or [0] * len(places_m), [0] * len(places_m)])

    def place(after_s):
        return Vehicles(places_m + after_s * velocity_mps, velocity_mps, np.ones(len(places_m)))

    vehicles, others, dbm, serving = map(np.array, zip(*rows, strict=True))
    surveys = Surveys(vehicles, others, dbm.astype(float), np.full(len(rows), 3), serving > 0)
    return forecaster.forecast(
        np.arange(len(places_m)) + 7, place, surveys, np.full(len(places_m), lcms)
    )


def make_forecaster(prior=None):
    return LinkForecaster(SITES_M, prior or DistancePrior(SITES_M), Parameters(), 0.3)


class Steady:
    def infer_v2i(self, features, level):
        return Strength(np.full(len(features), -70.0), np.full(len(features), 6.0))

    def infer_v2v(self, features, first, second, level):
        return Strength(np.full(len(first), -85.0), np.full(len(first), 6.0))


@pytest.mark.parametrize("mean_dbm", [-95, -84, -70])
def test_silence_gives_the_moments_of_a_sampled_posterior(mean_dbm):
    random = np.random.default_rng(1)
    true_dbm = random.normal(mean_dbm, 7, 400_000)
    is_weak = true_dbm + random.normal(0, 4, len(true_dbm)) < -86
    silent_dbm = true_dbm[is_weak | (random.random(len(true_dbm)) < 0.05)]
    after = belief(mean_dbm, 49).given_silence(-86, 16, 0.05)
    assert after.mean_dbm == pytest.approx(silent_dbm.mean(), abs=0.15)
    assert after.variance_db2 == pytest.approx(silent_dbm.var(), rel=0.03)


@pytest.mark.parametrize(("moved_m", "expected_dbm"), [(0, -68), (500, -85)])
def test_a_measurement_corrects_the_model_until_the_ends_have_moved(moved_m, expected_dbm):
    forecaster, places_m = make_forecaster(LearnedPrior(Steady(), 1)), np.array([[0.0, 0], [30, 0]])
    forecast(forecaster, places_m, [(1, 0, -65, 0)], lcms=False)
    later = forecast(forecaster, places_m + moved_m, [(0, 2, -70, 1)], lcms=False)
    assert later.sidelinks.at_switchover.mean_dbm == pytest.approx(expected_dbm, abs=1)


def test_a_link_is_what_was_measured_and_a_silent_one_is_gone_if_it_had_lcms():
    places_m, rows = np.array([[100.0, 0], [130, 0], [100, 30]]), [(1, 0, -72, 0)]
    links, unasked = (forecast(make_forecaster(), places_m, rows, lcms=f) for f in (True, False))
    is_measured = links.tails + links.heads == 1
    assert links.sidelinks.at_switchover.mean_dbm[is_measured] == pytest.approx([-72] * 2, abs=1)
    assert (links.sidelinks.unqualified[~is_measured] > 0.5).all()
    assert links.uplinks.unqualified == pytest.approx(1, abs=1e-3)  # None has a cell
    assert len(unasked.tails) == 6 and (unasked.sidelinks.unqualified < 0.25).all()


def test_a_cell_serves_until_another_is_3_db_stronger_and_only_within_its_range():
    rows = [(0, 3, -70, 1), (0, 4, -68, 0), (1, 3, -70, 1), (1, 4, -66, 0), (2, 3, -60, 1)]
    places_m = np.array([[300.0, 0], [310, 0], [395, 0]])
    links = forecast(make_forecaster(), places_m, rows, speeds_mps=[0, 0, 25])
    assert links.cells.tolist() == [0, 1, 0]
    assert links.isolations_db.tolist() == [[math.inf, -2], [4, math.inf], [math.inf] * 2]
    assert links.uplinks.unqualified.round().tolist() == [0, 0, 1]


def make_links(sidelinks_dbm, cells, uplinks_dbm, isolations_db=None):
    """`sidelinks_dbm` is by pair."""

    def known(dbm):
        sure = Belief(np.array(dbm, float), np.full(len(dbm), 9.0))
        return Forecast(sure, sure, sure.chance_below(-80))

    both_ways = sorted({**sidelinks_dbm, **{p[::-1]: s for p, s in sidelinks_dbm.items()}}.items())
    tails, heads = np.array([pair for pair, _ in both_ways], int).reshape(-1, 2).T
    isolated = np.full((len(cells), 2), np.inf) if isolations_db is None else isolations_db
    sidelinks = known([dbm for _, dbm in both_ways])
    return Links(tails, heads, sidelinks, np.array(cells), known(uplinks_dbm), np.array(isolated))


def assign(links, rates_bps, hop_limit=6, down_bps=0, **ideas):
    both = [np.broadcast_to(bps, len(links.cells)) for bps in (rates_bps, down_bps)]
    rates_bps = np.column_stack(both).astype(float)
    direct = [[node] for node in range(len(rates_bps))]
    assignment = Assignment(
        links, rates_bps, direct, np.ones(2), Parameters(hop_limit=hop_limit), Weights(**ideas)
    )
    assignment.improve(np.random.default_rng(0))
    return assignment


def draw_links(seed, count):
    random = np.random.default_rng(seed)
    pairs = [pair for pair in itertools.combinations(range(count), 2) if random.random() < 0.6]
    sidelinks_dbm = {pair: random.uniform(-86, -60) for pair in pairs}
    uplinks_dbm = random.uniform(-100, -65, count)
    return sidelinks_dbm, uplinks_dbm, make_links(sidelinks_dbm, np.arange(count) % 2, uplinks_dbm)


@pytest.mark.parametrize("seed", range(15))
def test_with_no_traffic_each_way_is_nearly_the_likeliest_to_qualify(seed):
    sidelinks_dbm, uplinks_dbm, links = draw_links(seed, 6)
    qualifies = stats.logistic(-80, 3 / stats.logistic.std()).cdf

    def chance(way):
        hops = [sidelinks_dbm.get(tuple(sorted(hop)), -200) for hop in itertools.pairwise(way)]
        return qualifies([*hops, uplinks_dbm[way[-1]]]).prod()

    ways = [way for length in (1, 2, 3) for way in itertools.permutations(range(6), length)]
    for chosen in assign(links, 0, hop_limit=4).ways:
        best = max(chance(way) for way in ways if way[0] == chosen[0])
        assert chance(chosen) == pytest.approx(best, abs=0.05)  # TORA weighs only the worst link


@pytest.mark.parametrize("seed", range(15))
def test_ways_have_no_loop_and_keep_to_the_links_and_the_limit(seed):
    sidelinks_dbm, _, links = draw_links(seed, 12)
    assignment = assign(links, [2e6, 300e3, 96e3] + [300e3, 300e3, 96e3] * 3, hop_limit=4)
    for node, way in enumerate(assignment.ways):
        assert way[0] == node and len(set(way)) == len(way) < 4
        assert all(tuple(sorted(hop)) in sidelinks_dbm for hop in itertools.pairwise(way))


@pytest.mark.parametrize("balances", [True, False])
def test_a_full_cell_is_relieved_through_vehicles_of_an_empty_one(balances):
    # 60 vehicles ask for 12 of the cell's 10 Mb/s. Each has an idle neighbour in the other cell.
    links = make_links({(n, 60 + n): -60 for n in range(60)}, [0] * 60 + [1] * 60, [-60] * 120)
    loads = assign(links, [200e3] * 60 + [0] * 60, balances=balances).find_cell_loads()
    assert loads.sum() == pytest.approx(1.2, rel=0.01)
    assert (loads.max() < 0.8) == balances


@pytest.mark.parametrize("counts_downlink", [True, False])
def test_so_is_a_full_downlink(counts_downlink):
    # 180 vehicles ask for 45 of the cell's 36 Mb/s.
    links = make_links({(n, 180 + n): -60 for n in range(180)}, [0] * 180 + [1] * 180, [-56] * 360)
    ways = assign(
        links, 0, down_bps=[250e3] * 180 + [0] * 180, counts_downlink=counts_downlink
    ).ways
    direct = sum(len(way) == 1 for way in ways[:180])
    assert direct < 36e6 / 250e3 if counts_downlink else direct == 180


def test_lcms_are_worth_most_where_a_doubtful_link_could_replace_a_weak_one():
    # 0 and 1 have a weak cell, and a neighbour at -84 dBm with a strong one. 4 is strong itself.
    links = make_links(
        {(0, 2): -84, (1, 3): -84, (2, 4): -60, (3, 4): -60}, [0] * 5, [-86] * 2 + [-60] * 3
    )
    links.sidelinks.at_switchover.variance_db2[(links.tails == 0) | (links.heads == 0)] = 100
    worth = assign(links, 0).find_worth_of_lcms()
    assert worth[0] > 5 * worth[1] and worth[4] < 1e-3 * worth[0]


@pytest.mark.parametrize("counts_leaks", [True, False])
def test_it_avoids_a_relay_that_would_jam_the_busy_cell_next_door(counts_leaks):
    # Vehicle 0 has no cell. Relay 1 is the better one, but the other cell hears it nearly as well.
    isolations_db = np.full((43, 2), np.inf)
    isolations_db[1, 1] = 3
    cells, uplinks_dbm = [0] * 3 + [1] * 40, [-120] + [-60] * 42
    links = make_links({(0, 1): -60, (0, 2): -72}, cells, uplinks_dbm, isolations_db)
    rates_bps = [100e3, 0, 0] + [200e3] * 40
    way = assign(links, rates_bps, counts_leaks=counts_leaks).ways[0]
    assert way == [0, 2 if counts_leaks else 1]


@pytest.mark.parametrize("rate_bps", [0, 24e3, 2e6])
def test_a_lone_vehicle_that_measured_nothing_stays_direct(rate_bps):
    nothing = Surveys(*(np.empty(0, kind) for kind in (int, int, float, int, bool)))
    alone = Vehicles(np.array([[50.0, 0]]), np.zeros((1, 2)), np.ones(1))
    assignment = assign(
        make_forecaster().forecast(np.array([1]), lambda _: alone, nothing, np.array([True])),
        rate_bps,
    )
    assert assignment.ways == [[0]]
    assert [option.way for option in assignment.list_options()[0]] == [[0]]
