import json

import numpy as np
import pandas as pd
import pytest

from cosim import InputError
from cosim.sweep.plan import load_plan
from cosim.sweep.statistics import tabulate


def test_intervals_are_student_s_and_differences_are_paired_by_seed():
    runs = pd.DataFrame(
        {"method": list("aaabb"), "seed": [1, 2, 3, 3, 1], "x": [10, 20, 30, 27, 9]}
    )
    rows = tabulate(runs, ["method"], "method").fillna({"minus": ""}).set_index(["method", "minus"])
    figures = ["seeds", "mean", "ci95_high"]
    # t is 4.303 with two degrees of freedom, and 12.706 with one.
    assert rows.loc[("a", ""), figures].tolist() == pytest.approx(
        [3, 20, 20 + 4.303 * 10 / 3**0.5], abs=0.01
    )
    assert rows.loc[("a", "b"), figures].tolist() == pytest.approx([2, 2, 2 + 12.706], abs=0.01)


@pytest.mark.parametrize("seed", range(10))
def test_an_interval_stays_within_what_its_metric_can_be(seed):
    draw = np.random.default_rng(seed)
    runs = pd.DataFrame({"method": list("aabb"), "seed": [1, 2] * 2})
    runs["service.on_time_ratio"] = [draw.uniform(0.9, 1), 0.2, draw.uniform(0, 0.1), 0.9]
    runs["service.dropped"] = [0, draw.integers(1, 99), 7, 0]
    runs["paths.strength_dbm"] = [-70, -71, -60, -80]
    rows = tabulate(runs, ["method"], "method").fillna({"minus": ""})
    ends = rows.set_index(["method", "minus", "metric"])[["ci95_low", "ci95_high"]]
    assert ends.loc["a", "", "service.on_time_ratio"].tolist() == [0, 1]
    assert ends.loc["a", "b", "service.on_time_ratio"].tolist() == [-1, 1]
    assert (
        ends.ci95_low["a", "", "service.dropped"] == 0 > ends.ci95_low["a", "b", "service.dropped"]
    )
    assert ends.ci95_low["a", "", "paths.strength_dbm"] == pytest.approx(-70.5 - 6.353, abs=0.01)


def test_the_loss_stands_beside_every_latency():
    runs = pd.DataFrame({"method": list("ab"), "seed": 1, "service.sent": 9})
    runs["service.latency_p50_ms"], runs["service.loss_ratio"] = [25, 8], [0.02, 0.6]
    rows = tabulate(runs, ["method"], "method")
    is_latency = rows.metric == "service.latency_p50_ms"
    assert rows.loss_ratio[is_latency].tolist() == pytest.approx([0.02, 0.6, -0.58, 0.58])
    assert rows.loss_ratio[~is_latency].isna().all()


SHIPPED = {"paper": 180, "paper-packets": 50, "channels": 90, "worth": 192}


@pytest.mark.parametrize("name", ["paper-packets", "channels", "worth"])
def test_every_sweep_at_packet_level_has_the_baseline(name):
    assert "reactive" in load_plan(name, {}).keys.grid["controller.method"]


@pytest.mark.parametrize(("name", "runs"), SHIPPED.items())
def test_the_shipped_sweeps_are_sound(name, runs):
    assert len(load_plan(name, {}).points) == runs


def test_a_sweep_file_is_read_as_people_save_it(tmp_path):
    text = '{"scenario": "manhattan", // why\r\n"seeds": [4, 5,],}'
    (tmp_path / "s.json").write_bytes(text.encode("utf-16"))
    assert [point.loaded.scenario.seed for point in load_plan(tmp_path / "s.json", {}).points] == [
        4,
        5,
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sedes": [1]}, "nearest valid key is seeds"),
        ({"seeds": [1, 1]}, "seeds: a value is given twice"),
        ({"grid": {"traffic.densty": ["low"]}}, "nearest valid key is traffic.density"),
        ({"grid": {"seed": [1]}}, "takes its seeds from the list"),
        ({"seeds": list(range(400)), "grid": {"warmup_s": list(range(400))}}, "over 100,000"),
    ],
)
def test_a_wrong_sweep_is_refused_with_its_file(tmp_path, keys, message):
    (tmp_path / "s.json").write_text(json.dumps({"scenario": "manhattan"} | keys))
    with pytest.raises(InputError, match=f"s.json: .*{message}"):
        load_plan(tmp_path / "s.json", {})
