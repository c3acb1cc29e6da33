"""The cost of choosing sidelink resources in Python."""

import time
from pathlib import Path

import numpy as np
from measuring import ROUNDS, Runner, show_rounds

SELECTOR = Path(__file__).resolve().parents[1] / "examples/selection/quietest.py"


def measure_selection(highway: Runner) -> None:
    """The selector reads the RSSI, which the standard's mode 2 has no need to measure."""
    quiet, own = "trace.report=false", f"network.resource_selection={SELECTOR}"
    rounds = [(highway(quiet), highway(quiet, own)) for _ in range(ROUNDS)]
    ratios = (python.per_second_s / built_in.per_second_s for built_in, python in rounds)
    show_rounds("A Python selector, of the standard's", "{:.2f}", ratios)
    for radio in ("nr-sidelink", "lte-v2x"):
        show_rounds(f"Decisions a second, {radio}", "{:,.0f}", count_decisions_hz(radio))


def count_decisions_hz(radio: str) -> list[float]:
    """Of random actions, with the default observations, and without the resets."""
    import cosim.marl

    env, rates_hz = cosim.marl.parallel_env("highway", {"network.v2v_radio": radio}), []
    random = np.random.default_rng(1)
    for seed in range(ROUNDS):
        env.reset(seed=seed)
        decisions, began_s = 0, time.perf_counter()
        while agents := env.agents:
            actions = random.integers(env.action_space("").n, size=len(agents)).tolist()
            env.step(dict(zip(agents, actions, strict=True)))
            decisions += len(agents)
        rates_hz.append(decisions / (time.perf_counter() - began_s))
    env.close()
    return rates_hz
