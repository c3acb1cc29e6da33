"""Sites four base stations so that the direct link fails as often as in the paper.

    python tools/site_base_stations.py SCENARIO [KEY=VALUE]...

It measures the direct link from every junction, draws sets of four with one in each quarter of the
map, and prints the set whose failure ratio is nearest to the paper's. No relay path is looked at.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import cosim
from cosim.base.progress import Progress
from cosim.maps.city import prepare_city
from cosim.scenario.loading import load_scenario, parse_assignments
from pyrope.arrays import Floats

PAPER_FAILURE_RATIO = 1 - 0.5382  # D-V2I at medium density
THRESHOLD_DBM = -80
TRAFFIC_SEEDS = (101, 102, 103)
DRAWS = 200


def measure(name: str, overrides: dict[str, object], sites_m: Floats) -> tuple[Floats, Floats]:
    """Mean and momentary strength, with a row per vehicle and second and a column per site."""
    overrides = overrides | {
        "base_stations": [{"x_m": x_m, "y_m": y_m} for x_m, y_m in sites_m.tolist()],
        "controller.method": "direct",
        "network.fidelity": "link",
        "trace.links": True,
        "duration_s": 90,  # One cycle of the signals
    }
    tables = []
    for seed in TRAFFIC_SEEDS:
        with tempfile.TemporaryDirectory() as scratch:
            run = cosim.run(name, out=Path(scratch), overrides=overrides | {"seed": seed})
            links = pd.read_parquet(run / "links.parquet", filters=[("link", "=", "v2i")])
        tables.append(links.pivot(index=["time_s", "rx"], columns="tx"))
    table = pd.concat(tables)
    sites = [f"bs{index}" for index in range(len(sites_m))]
    mean_dbm, rss_dbm = (table[c].reindex(columns=sites) for c in ("mean_dbm", "rss_dbm"))
    return mean_dbm.fillna(-np.inf).to_numpy(), rss_dbm.fillna(-np.inf).to_numpy()


def main(name: str, *assignments: str) -> None:
    overrides = parse_assignments(assignments)
    keys = load_scenario(name, overrides).scenario.map
    city = prepare_city(keys, Progress(shown=True))
    outline = city.outline
    sites_m = np.array(outline.junctions_m).round(1)
    if keys.bbox:
        low_m, high_m = city.to_metres(np.reshape(keys.bbox, (2, 2)))
        sites_m = sites_m[((low_m <= sites_m) & (sites_m <= high_m)).all(axis=1)]
    mean_dbm, rss_dbm = measure(name, overrides, sites_m)

    def failure_ratio(chosen: list[int]) -> float:
        strongest = mean_dbm[:, chosen].argmax(axis=1)
        return float(
            np.mean(rss_dbm[:, chosen][np.arange(len(rss_dbm)), strongest] <= THRESHOLD_DBM)
        )

    quarters = (sites_m > np.reshape(outline.bounds_m, (2, 2)).mean(axis=0)) @ [1, 2]
    draw = np.random.default_rng(0)
    sets = [[draw.choice(np.flatnonzero(quarters == q)) for q in range(4)] for _ in range(DRAWS)]
    best = min(sets, key=lambda chosen: abs(failure_ratio(chosen) - PAPER_FAILURE_RATIO))
    print(f"The direct link fails {failure_ratio(best):.1%} of the time with:")
    print(json.dumps([{"x_m": x_m, "y_m": y_m} for x_m, y_m in sites_m[best].tolist()]))


if __name__ == "__main__":
    main(*sys.argv[1:])
