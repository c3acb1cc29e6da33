import json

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


@pytest.mark.parametrize(
    ("name", "runs"), {"paper": 180, "plus-links": 45, "plus-packets": 45}.items()
)
def test_the_shipped_sweeps_are_sound(name, runs):
    assert len(load_plan(name, {}).points) == runs


def test_a_sweep_file_is_read_as_people_save_it(tmp_path):
    text = '{"scenario": "manhattan", // why\r\n"seeds": [4, 5,],}'
    (tmp_path / "s.json").write_bytes(text.encode("utf-16"))
    assert [own.loaded.scenario.seed for own in load_plan(tmp_path / "s.json", {}).points] == [4, 5]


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
