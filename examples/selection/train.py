"""Trains policy.py by REINFORCE, and sets it beside the standard and random selection.

python train.py [EPISODES]
"""

import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from policy import FEATURES, describe, draw, find_chances

import cosim
import cosim.marl

TRAINING_SEEDS_FROM, TEST_SEEDS = 100, (1, 2, 3)
TEST_PER_KM = (50, 100, 200)  # Training has 100
LEARNING_RATE = 0.03
DISCOUNT = 0.8  # A choice goes on earning while it is kept
FIRST_KEPT = 8  # One in eight moves, as in the standard. If all did, sensing would teach nothing


def train(episodes: int) -> list[float]:
    # After a warm-up, it would learn only to keep what the standard had found there.
    env = cosim.marl.parallel_env("highway", {"warmup_s": 0}, observe=describe)
    weights, mean_square = np.zeros(len(FEATURES)), np.zeros(len(FEATURES))
    weights[FEATURES.index("kept")] = FIRST_KEPT
    random = np.random.default_rng(0)
    for episode in range(episodes):
        observations, _ = env.reset(seed=TRAINING_SEEDS_FROM + episode)
        means, trace = [], np.zeros((len(env.agents), len(FEATURES)))  # No car leaves a highway
        while agents := env.agents:
            seen = np.stack([observations[agent] for agent in agents])
            chances = find_chances(weights, seen)
            actions = draw(chances, random)
            observations, rewards, *_, infos = env.step(dict(zip(agents, actions, strict=True)))
            reward = np.array([rewards[agent] for agent in agents])
            sent = np.array([infos[agent]["sent"] for agent in agents])
            means.append(reward.sum() / max(1, sent.sum()))
            # The gradient of a softmax's logarithm: what was chosen, less what was to be expected.
            surprise = seen[range(len(agents)), :, actions] - (seen @ chances[..., None])[..., 0]
            trace = DISCOUNT * trace + surprise[:, :-1]
            gradient = (reward - sent * means[-1]) @ trace
            mean_square = 0.9 * mean_square + 0.1 * gradient**2
            weights += LEARNING_RATE * gradient / (np.sqrt(mean_square) + 1e-6)
        print(f"Episode {episode + 1}: mean reward {np.mean(means):.3f}", flush=True)
    env.close()
    return [round(float(weight), 3) for weight in weights]


def compare(
    weights: list[float], seeds: Sequence[int] = TEST_SEEDS, densities: Sequence[int] = TEST_PER_KM
) -> pd.DataFrame:
    methods: dict[str, dict[str, object]] = {
        "random": {"network.resource_selection": "random"},
        "standard": {},
        "standard, keeping 80 %": {
            "network.attributes.ns3::SidelinkNetDevice::KeepProbability": 0.8
        },
        "learned": {
            "network.resource_selection": f"{Path(__file__).with_name('policy.py')}:Learned",
            "network.selection_options": {"weights": weights},
        },
    }

    def measure(case: tuple[int, str, int]) -> tuple[int, str, float, float]:
        per_km, method, seed = case
        keys = {"map.highway.vehicles_per_km": per_km, "seed": seed, "trace.report": False}
        with tempfile.TemporaryDirectory() as folder:
            run = cosim.load(cosim.run("highway", out=folder, overrides=keys | methods[method]))
            ages = run.read("freshness")
            stale = 1 - ages.age_s[ages.up_to_ms <= 1000].sum() / ages.age_s.sum()
            return per_km, method, run.summary["beacons"]["prr"], stale

    with ThreadPoolExecutor(2) as pool:
        rows = list(pool.map(measure, product(densities, methods, seeds)))
    table = pd.DataFrame(rows, columns=["per km", "selection", "PRR", "older than 1 s"])
    return table.groupby(["per km", "selection"], sort=False).agg(["mean", "sem"]).round(4)


if __name__ == "__main__":
    learned = train(int(sys.argv[1]) if sys.argv[1:] else 8)
    print("Weights:", dict(zip(FEATURES, learned, strict=True)))
    print(compare(learned))
