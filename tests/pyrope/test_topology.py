import numpy as np
import pytest

from pyrope.motion import Vehicles
from pyrope.parameters import Parameters
from pyrope.topology import Strength, build_topology


class Table:
    def __init__(self, direct, pair_dbm):
        self.direct, self.pair_dbm = np.array(direct, float), pair_dbm

    def infer_v2i(self, features, density_level):
        return Strength(*self.direct.T)

    def infer_v2v_means(self, *pairs):
        return self.infer_v2v(*pairs).mean_dbm

    def infer_v2v(self, features, first, second, density_level):
        return Strength(np.full(len(first), self.pair_dbm), np.ones(len(first)))


def topology(xs_m, speeds_mps, direct, pair_dbm=-45.0):
    zeros = np.zeros(len(xs_m))
    vehicles = Vehicles(np.c_[xs_m, zeros], np.c_[speeds_mps, zeros], zeros + 1.6)
    return build_topology(vehicles, np.zeros((1, 2)), Table(direct, pair_dbm), 1, Parameters())


def neighbours(built, node):
    links = built.graph.tails == node
    return dict(zip(built.graph.heads[links], built.graph.strengths[links], strict=True))


def test_a_vehicle_is_warned_within_one_sigma_of_the_threshold_or_out_of_range():
    built = topology([10, 20, 30, 401], [0] * 4, [(-75, 4.9), (-75, 5), (-85, 1), (-50, 1)])
    assert built.warned.tolist() == [False, True, True, True]
    assert set(neighbours(built, built.base_station)) == {0, 1}


def test_strength_is_normalised_and_capped():
    built = topology([10, 20], [0, 0], [(-73, 1), (-5, 1)])
    assert neighbours(built, 0) == pytest.approx({1: 0.5, 2: 0.1})
    assert neighbours(built, 1)[2] == 1


@pytest.mark.parametrize(
    ("x_m", "speed_mps", "pair_dbm", "linked"),
    [(290, 9, -45, True), (290, 11, -45, False), (301, -10, -45, False), (50, 0, -80, False)],
)
def test_a_link_must_be_strong_in_range_and_last_the_cycle(x_m, speed_mps, pair_dbm, linked):
    built = topology([0, x_m], [0, speed_mps], [(-90, 1)] * 2, pair_dbm)
    assert (1 in neighbours(built, 0)) == linked
