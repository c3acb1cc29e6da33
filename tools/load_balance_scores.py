"""The mean reward of two plain policies in LoadBalance-v0, for 6 s of `busy` on each of five seeds.

python tools/load_balance_scores.py manhattan.osm.gz
"""

import sys
from collections.abc import Callable

import gymnasium
import numpy as np

Policy = Callable[[dict[str, np.ndarray]], np.ndarray]

POLICIES: dict[str, Policy] = {
    "Always action 0": lambda seen: np.zeros(len(seen["mask"]), int),
    "The way of least cost": lambda seen: np.where(
        seen["mask"], seen["ways"][:, :, 1], np.inf
    ).argmin(axis=1),
}


def main(osm: str) -> None:
    keys = {"map.osm": osm, "duration_s": 6, "trace.report": False, "trace.topology": False}
    env = gymnasium.make("cosim.gym:cosim/LoadBalance-v0", overrides=keys)
    for name, policy in POLICIES.items():
        means = []
        for seed in range(11, 16):
            seen, is_over, rewards = env.reset(seed=seed)[0], False, []
            while not is_over:
                seen, reward, _, is_over, _ = env.step(policy(seen))
                rewards.append(float(reward))
            means.append(round(float(np.mean(rewards)), 4))
        print(f"{name}: {np.mean(means):.2f}; by seed {means}")
    env.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
