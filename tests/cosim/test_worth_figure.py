import itertools

import numpy as np
import pandas as pd
import pytest

from cosim import InputError
from cosim.plugins.relay import worth_figure
from cosim.plugins.relay.fairness import count_silences
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import load_plan
from cosim.sweep.statistics import tabulate


def test_the_capacity_is_where_each_seed_s_share_crosses_95_percent(tmp_path):
    plan, rates_hz = load_plan("worth", {}), (10, 40, 70, 100)
    capacities_hz = {"a": {"reactive": 30, "rope-plus": 60}, "b": {"reactive": 50, "rope-plus": 99}}
    runs = [
        (city, method, hz, seed, 0.95 - (hz - known[method] * (1 + seed / 10)) / 2000)
        for (city, known), method, hz, seed in itertools.product(
            capacities_hz.items(), ("rope-plus", "reactive"), rates_hz, (-1, 0, 1)
        )
    ]
    runs = pd.DataFrame(runs, columns=[*plan.axes, "seed", "service.on_time_ratio"])
    table = tabulate(runs, plan.axes, plan.compared)
    out = worth_figure.draw(SweepResults(tmp_path, plan, None, runs, table), None)
    found = pd.read_csv(out / "capacity.csv").set_index(["scenario", "controller.method", "metric"])
    half_hz = 4.303 * 3 / 3**0.5  # Student's t for three seeds
    assert list(found.loc["a", "reactive", "capacity_hz"]) == pytest.approx(
        [3, 30, 30 - half_hz, 30 + half_hz], abs=0.01
    )
    assert found.loc["a", "rope-plus", "times_reactive"]["mean"] == pytest.approx(2)
    beyond_the_rates = found.loc["b", "rope-plus", "capacity_hz"]
    assert beyond_the_rates.seeds == 2 and np.isnan(beyond_the_rates["mean"])
    assert (out / "when-a-controller-pays.png").exists()


@pytest.mark.parametrize(
    "change", [{"grid.service.uplink_hz": None}, {"grid.network.fidelity": ["packet", "link"]}]
)
def test_a_grid_that_it_cannot_draw_is_refused_before_any_run(change):
    with pytest.raises(InputError, match="figures=null"):
        worth_figure.require_fit(load_plan("worth", change | {"grid.controller.method": ["rope"]}))


def test_an_interruption_is_over_200_ms_between_two_packets_on_time():
    late = {"a": [0.1, 0.5, 0.6, 1.0, 1.1, 1.2], "b": [1.3]}
    rows = pd.DataFrame([(v, t) for v in late for t in late[v]], columns=["source", "sent_s"])
    assert count_silences(rows.sample(frac=1, random_state=0), 0.1) == 2
    assert count_silences(rows[:0], 0.1) == 0
