"""Tunes `reactive` or `rope-plus`, both by one search, budget and set of seeds.

python tools/tune.py reactive
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import qmc

import cosim

Keys = dict[str, Any]

OPTION, DEVICE = "controller.options.", "network.attributes.ns3::RelayNetDevice::"
SPACES: dict[str, dict[str, list[Any]]] = {
    "reactive": {
        f"{OPTION}threshold_dbm": [-86, -82, -78, -74, -70],
        f"{DEVICE}LoadBias": [0, 5, 10, 20, 30],
        f"{DEVICE}RelayGain": [3, 5, 7, 10],
        f"{DEVICE}HopCost": [6, 11, 16],
        f"{DEVICE}SolicitInterval": ["350ms", "700ms", "1400ms"],
        "service.lifetime_ms": [30, 45, 60, 80],
    },
    "rope-plus": {
        f"{OPTION}lcm_price": [0.002, 0.005, 0.01, 0.02],
        f"{OPTION}strength_weight": [0.01, 0.03, 0.06, 0.1],
        f"{OPTION}full_load": [0.9, 0.97, 1.04, 1.1],
        f"{OPTION}keep_share": [0.1, 0.2, 0.3, 0.4],
        f"{OPTION}keep_cost": [0.001, 0.003, 0.01],
    },
}
WORLD: Keys = {
    "errors": {"position_m": 3, "rss_db": 2, "map_shift_m": 2, "map_missing_ratio": 0.1},
    "duration_s": 4,
    "trace.report": False,
    "trace.topology": False,
}
TRIALS, FINALISTS = 20, 4
ROUNDS = [((1, 2), (1000 / 15,)), ((3, 4, 5), (10, 50, 1000 / 15))]  # Seeds, and uplinks in Hz
WEIGHT_OF_UNQUALIFIED = 0.1  # Against a late packet


def draw_trials(space: dict[str, list[Any]]) -> list[Keys]:
    """The defaults, and a Latin hypercube."""
    points = qmc.LatinHypercube(len(space), rng=np.random.default_rng(0)).random(TRIALS - 1)
    return [{}] + [
        {k: values[int(x * len(values))] for (k, values), x in zip(space.items(), p, strict=True)}
        for p in points
    ]


def score(keys: Keys) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        summary = cosim.load(
            cosim.run("manhattan", out=Path(folder, "run"), overrides=keys)
        ).summary
    return 1 - summary["service"]["on_time_ratio"], 1 - summary["paths"]["qualified_ratio"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=SPACES)
    method = parser.parse_args().method
    fixed = WORLD | {"controller.method": method}
    fixed |= {"controller.compute_ms": 100} if method == "rope-plus" else {}
    trials = draw_trials(SPACES[method])
    chosen = list(range(TRIALS))
    for seeds, rates_hz in ROUNDS:
        jobs = list(product(chosen, seeds, rates_hz))
        with ProcessPoolExecutor(2) as pool:
            scores = list(
                pool.map(
                    score,
                    (fixed | trials[n] | {"seed": s, "service.uplink_hz": hz} for n, s, hz in jobs),
                )
            )
        table = 100 * pd.DataFrame(scores, [n for n, *_ in jobs], ["late", "unqualified"])
        table = table.groupby(level=0).mean()
        table["score"] = table.late + WEIGHT_OF_UNQUALIFIED * table.unqualified
        settings = pd.DataFrame(trials).rename(
            columns=lambda key: key.split(".")[-1].split(":")[-1]
        )
        print(table.sort_values("score").join(settings).round(3).to_string(), flush=True)
        chosen = sorted({0, *table.score.nsmallest(FINALISTS).index})


if __name__ == "__main__":
    main()
