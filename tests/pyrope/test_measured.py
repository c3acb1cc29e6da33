"""rope-plus's beliefs and its choice of ways, against closed forms and brute force."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from pyrope.measured.assignment import Assignment, Ideas, Thinning
from pyrope.measured.beliefs import Belief, Drift
from pyrope.measured.links import Forecast, LinkForecaster, Links, Surveys
from pyrope.motion import Vehicles
from pyrope.parameters import Parameters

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


def forecast(forecaster, places_m, rows, speeds_mps=None):
    """A row is the vehicle, the other end, the strength and whether that cell serves."""
    velocity_mps = np.column_stack([speeds_mps or [0] * len(places_m), [0] * len(places_m)])

    def place(after_s):
        return Vehicles(places_m + after_s * velocity_mps, velocity_mps, np.ones(len(places_m)))

    vehicles, others, dbm, serving = map(np.array, zip(*rows, strict=True))
    surveys = Surveys(vehicles, others, dbm.astype(float), np.full(len(rows), 3), serving > 0)
    return forecaster.forecast(np.arange(len(places_m)) + 7, place, surveys)


def make_forecaster(**options):
    return LinkForecaster(SITES_M, Parameters(), 0.3, **options)


def test_a_link_is_what_was_measured_and_a_silent_one_is_gone_if_it_had_lcms():
    places_m, rows = np.array([[100.0, 0], [130, 0], [100, 30]]), [(1, 0, -72, 0)]
    links = forecast(make_forecaster(), places_m, rows)
    assert list(zip(links.tails, links.heads, strict=True)) == [(0, 1), (1, 0)]
    assert links.sidelinks.at_switchover.mean_dbm == pytest.approx(-72, abs=1)
    assert links.uplinks.unqualified == pytest.approx(1, abs=1e-3)  # None has a cell
    assert len(forecast(make_forecaster(has_lcms=False), places_m, rows).tails) == 6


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


def assign(links, rates_bps, hop_limit=6, thinning=None, **ideas):
    rates_bps = np.broadcast_to(rates_bps, len(links.cells)).astype(float)
    direct = [[node] for node in range(len(rates_bps))]
    assignment = Assignment(
        links, rates_bps, direct, np.ones(2), hop_limit, Ideas(**ideas), thinning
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
def test_with_no_traffic_each_way_is_the_likeliest_to_qualify(seed):
    sidelinks_dbm, uplinks_dbm, links = draw_links(seed, 6)
    qualifies = stats.logistic(-80, 3 / stats.logistic.std()).cdf

    def chance(way):
        hops = [sidelinks_dbm.get(tuple(sorted(hop)), -200) for hop in itertools.pairwise(way)]
        return qualifies([*hops, uplinks_dbm[way[-1]]]).prod()

    ways = [way for length in (1, 2, 3) for way in itertools.permutations(range(6), length)]
    for chosen in assign(links, 0, hop_limit=4).ways:
        best = max(chance(way) for way in ways if way[0] == chosen[0])
        assert chance(chosen) == pytest.approx(best, abs=1e-3)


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


@pytest.mark.parametrize(("count", "thinned"), [(60, range(1)), (130, range(40, 71))])
def test_only_a_full_cell_is_thinned_and_to_just_under_what_it_carries(count, thinned):
    # Each takes 1 % of the cell, or a quarter of that. Of 130, at least 40 must be thinned.
    links = make_links({}, [0] * count, [-60] * count)
    assignment = assign(links, 100e3, thinning=Thinning(np.full(count, 4), np.ones(count, int)))
    assert (assignment.keep_one_in > 1).sum() in thinned
    assert assignment.find_cell_loads()[0] == pytest.approx((0.01 / assignment.keep_one_in).sum())


def test_thinning_spares_those_who_may_not_be_thinned_and_ends_with_the_overload():
    most = np.array([1, 4] * 65)
    links = make_links({}, [0] * 130, [-60] * 130)
    full = assign(links, 100e3, thinning=Thinning(most, np.ones(130, int))).keep_one_in
    assert set(full[::2]) == {1} and 4 in full
    assert set(assign(links, 30e3, thinning=Thinning(most, full)).keep_one_in) == {1}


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
        make_forecaster().forecast(np.array([1]), lambda _: alone, nothing), rate_bps
    )
    assert assignment.ways == [[0]]
    assert [option.way for option in assignment.list_options()[0]] == [[0]]
