"""The PettingZoo environment."""

import numpy as np
import pytest
from pettingzoo.test import parallel_api_test, parallel_seed_test
from support import ROOT, driving, write_road

import cosim
import cosim.marl

SMALL = {"warmup_s": 2, "duration_s": 2, "map.highway": {"length_m": 250, "vehicles_per_km": 24}}


@pytest.fixture
def road(tmp_path):
    """One car stays, one leaves and one enters."""
    cars = [
        driving("stays", 300),
        driving("leaves", 440, edges="ab"),
        driving("enters", 310, depart=3),
    ]
    keys = {"base_stations": [], "controller": {}, "beacons": {}, "warmup_s": 2, "duration_s": 4}
    return write_road(tmp_path, cars, **keys)


@pytest.mark.filterwarnings("error::UserWarning:pettingzoo", "ignore:No agents present")
def test_it_passes_pettingzoo_s_api_test_with_vehicles_that_come_and_go(road):
    env = cosim.marl.parallel_env(road)
    parallel_api_test(env, num_cycles=100)
    env.reset(seed=1)
    assert env.agents == ["leaves", "stays"]
    ends = {}
    while env.agents:
        observations, _, terminated, truncated, _ = env.step({})
        assert all(env.observation_space(a).contains(seen) for a, seen in observations.items())
        ends |= {a: (terminated[a], truncated[a]) for a in terminated}
    assert ends == {"stays": (False, True), "leaves": (True, False), "enters": (False, True)}
    env.close()


@pytest.mark.slow
def test_it_passes_pettingzoo_s_seed_test():
    parallel_seed_test(lambda: cosim.marl.parallel_env("highway", SMALL))


@pytest.mark.parametrize("radio", ["nr-sidelink", pytest.param("lte-v2x", marks=pytest.mark.slow)])
def test_the_rewards_are_the_run_s_own_receptions(tmp_path, radio):
    """Six cars that all hear each other: each in a slot of its own, and then all in one."""
    keys = SMALL | {"network.v2v_radio": radio, "trace.reception": {"margin_m": 0}}
    env = cosim.marl.parallel_env(
        "highway",
        keys | {"trace.report": False},
        observe=lambda sensed: np.float32([sensed.speed_mps]),
        reward=lambda agent, outcomes: outcomes[agent].received,
        out=tmp_path,
    )
    observations, _ = env.reset()
    assert len(observations) == 6 and env.observation_space("").shape == (1,)
    with pytest.raises(ValueError, match="the action of"):
        env.step({env.agents[0]: env.action_space("").n})
    totals = []
    while env.agents:
        apart = 50 * (len(totals) < 10)
        _, rewards, *_ = env.step({a: 25 + apart * n for n, a in enumerate(env.agents)})
        totals.append(sum(rewards.values()))
    env.close()
    assert totals[2:10] == [30] * 8 and totals[12:] == [0] * 8
    counted = cosim.load(tmp_path / "episode-1").read("reception").received.sum()
    assert sum(totals) == pytest.approx(counted, abs=30)  # Those that began in the warm-up


@pytest.mark.slow
def test_the_example_learns_and_its_policy_runs_as_a_selector(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples/selection")
    import train

    weights = train.train(episodes=2)
    assert weights[train.FEATURES.index("is reserved")] < 0
    prr = train.compare(weights, seeds=[1], densities=[20])["PRR", "mean"][20]
    assert prr["learned"] > 0.9


def test_a_radio_without_a_pool_is_refused():
    with pytest.raises(cosim.InputError, match="no pool"):
        cosim.marl.parallel_env("highway", {"network.v2v_radio": "802.11p"})
