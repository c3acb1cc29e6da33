"""A user's predictor and solver, as docs/how-to/rope-parts.md has them, in a known scene."""

import json
import re

import numpy as np
import pytest
from support import ROOT, cosim_command, document, table, walls_around, write_scene

import cosim

pytestmark = pytest.mark.slow

CARS = {"S": (200, 0), "A": (100, 50), "B": (100, -140)}
OWN = "controller.predictor=log_distance.py"


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    """S reaches the base station through A or B. Returns the scenario, and what train printed."""
    folder = tmp_path_factory.mktemp("parts")
    page = (ROOT / "docs/how-to/rope-parts.md").read_text()
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        (folder / block.split()[1]).write_text(block)
    corridors = [("S", "A"), ("A", "bs0"), ("S", "B"), ("B", "bs0")]
    walls = walls_around(CARS | {"bs0": (0, 0)}, corridors)
    keys = {"network": {"fidelity": "link"}, "trace": {"report": False}}
    scenario = write_scene(folder, CARS, walls=walls, **keys)
    done = cosim_command("train", scenario, "--set", OWN, "--out", "model", cwd=folder)
    assert done.returncode == 0, done.stderr
    return scenario, done.stdout


def run_with(scenario, out, **parts):
    keys = {f"controller.{key}": scenario.parent / file for key, file in parts.items()}
    return cosim.run(
        scenario, out=out, overrides=keys | {"controller.model": scenario.parent / "model"}
    )


def write_class(scenario, source):
    (scenario.parent / "mine.py").write_text(source)
    return "mine.py"


def test_a_predictor_is_fitted_and_scored_beside_capnet(scene, tmp_path):
    scenario, printed = scene
    run = run_with(scenario, tmp_path / "run", predictor="log_distance.py")
    paths = table(run, "paths").query("time_s == 7").set_index("vehicle").loc[list(CARS)]
    decades = np.log10([np.hypot(*place) for place in CARS.values()])
    fitted_dbm = np.polyval(np.polyfit(decades, paths.direct_dbm, 1), decades)
    rms_db = np.sqrt(np.mean((fitted_dbm - paths.direct_dbm) ** 2))
    assert list(paths.predicted_dbm) == pytest.approx(list(fitted_dbm), abs=0.1)
    assert document(run, "summary")["warnings"]["rms_error_db"] == pytest.approx(rms_db, abs=0.1)
    assert float(re.search(r"yours, V2I.*?([\d.]+) dB", printed)[1]) == pytest.approx(
        rms_db, abs=0.1
    )
    assert rms_db > 1 and "capnet, V2I" in printed
    assert str(scenario.parent / "log_distance.py") in document(run, "manifest")["files_read"]


KNOWING = """
class Mine:
    def fit(self, links):
        self.dbm = links.groupby(links.distance_m.round(-1)).rss_dbm.mean()
    def predict(self, links):
        return self.dbm.reindex(links.distance_m.round(-1), method="nearest").to_numpy(), 1
"""


def test_a_solver_s_paths_are_the_candidates_and_a_sweep_carries_both_parts(scene, tmp_path):
    scenario, _ = scene
    (scenario.parent / "by_b.py").write_text(
        "from diverse import Diverse as _D\nclass ByB(_D):\n    def find_paths(self, *given):\n"
        "        return list(super().find_paths(*given))[::-1]\n"
    )
    keys = {"controller.predictor": write_class(scenario, KNOWING), "controller.model": "model"}
    plan = {"scenario": scenario.name, "set": keys, "seeds": [1]}
    plan["grid"] = {"controller.solver": ["tora", "diverse.py", "by_b.py"]}
    (scenario.parent / "sweep.json").write_text(json.dumps(plan))
    out = tmp_path / "out"
    done = cosim_command("sweep", scenario.parent / "sweep.json", "--workers", "0", "--out", out)
    assert done.returncode == 0, done.stderr
    used = [
        table(out / f, "paths").query("vehicle == 'S'").path.iloc[-1]
        for f in table(out, "runs").folder
    ]
    assert [path[1] for path in used] == ["A", "A", "B"]


@pytest.mark.parametrize(
    ("part", "source", "message"),
    [
        ("predictor", KNOWING.replace(", 1\n", "\n"), r"must return \(mean_dbm, sigma_db\)"),
        ("predictor", KNOWING.replace(", 1\n", ", -1\n"), "a negative σ"),
        ("predictor", KNOWING.replace("rss_dbm", "rssi"), r"mine\.py, line 4, in fit"),
        ("solver", "return [[source, target]]", "The graph has no link"),
        ("solver", "return [source, target]", "each a list of nodes"),
        ("solver", "return [[source, source, target]]", "with no loop"),
    ],
)
def test_a_wrong_answer_ends_the_run_with_its_cure(scene, tmp_path, part, source, message):
    scenario, _ = scene
    if part == "solver":
        head = "    def find_paths(self, graph, source, target, hop_limit):\n"
        source = f"{KNOWING}{head}        {source}\n"
    file = write_class(scenario, source)
    with pytest.raises(cosim.InputError, match=f"controller.{part}: .*{message}"):
        run_with(scenario, tmp_path / "run", **{"predictor": file, part: file})
