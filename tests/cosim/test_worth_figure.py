import itertools
import json

import pandas as pd
import pytest

from cosim import InputError
from cosim.plugins.relay import worth_figure
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import load_plan
from cosim.sweep.statistics import tabulate


def test_each_cell_has_its_own_verdict_and_figures(tmp_path, monkeypatch):
    plan, drawn = load_plan("worth", {}), {}
    monkeypatch.setattr(worth_figure, "save_figures", lambda figures, _: drawn.update(figures))
    # By rate: reactive's share, the mean gain, and the gain's step from seed to seed.
    cases = {
        10: (0.995, 0.002, 0),
        25: (0.9, 0.01, 0.05),
        40: (0.8, 0.15, 0.01),
        60: (0.5, -0.2, 0),
    }
    errors = json.dumps({"position_m": 3, "rss_db": 2})
    runs = [
        (method, hz, errors, seed, share + (method == "rope-plus") * (gain + step * seed))
        for (hz, (share, gain, step)), method, seed in itertools.product(
            cases.items(), ("rope-plus", "reactive"), (-1, 0, 1)
        )
    ]
    runs = pd.DataFrame(runs, columns=[*plan.axes, "seed", "service.on_time_ratio"])
    table = tabulate(runs, plan.axes, plan.compared)
    worth_figure.draw(SweepResults(tmp_path, plan, None, None, table), None)
    (axes,) = drawn["where-a-controller-pays"].axes
    texts = [text.get_text() for text in axes.texts]
    assert texts[::2] == ["reactive is enough", "not clear", "controller pays", "controller harms"]
    assert texts[5] == "80.0 → 95.0 %\n+15.0 (12.5 to 17.5)"  # t is 4.303 for three seeds
    assert [label.get_text() for label in axes.get_yticklabels()] == ["3 m\n2 dB"]


@pytest.mark.parametrize("change", [{"grid.errors": None}, {"grid.controller.method": ["rope"]}])
def test_a_grid_that_it_cannot_draw_is_refused_before_any_run(change):
    with pytest.raises(InputError, match="figures=null"):
        worth_figure.require_fit(load_plan("worth", change))
