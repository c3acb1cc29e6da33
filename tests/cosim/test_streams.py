import numpy as np
import pandas as pd
import pytest

from cosim.plugins.relay.streams import count_interruptions


@pytest.mark.parametrize("seed", range(20))
def test_interruptions_are_those_that_a_watchdog_would_count(seed):
    draw = np.random.default_rng(seed)
    sent_ms = np.arange(0, 20_000, 50)
    ended_ms = sent_ms + draw.choice([11, 33, 177, 403], len(sent_ms))
    arrives = draw.random(len(sent_ms)) < draw.uniform(0, 0.9)
    fresh_ms = set(ended_ms[arrives & (ended_ms - sent_ms < 200)])
    alarms = silent_ms = 0
    for now_ms in range(1, sent_ms[-1] + 1):
        silent_ms += 1
        alarms += silent_ms == 201
        silent_ms *= now_ms not in fresh_ms
    fates = np.where(arrives, "delivered", "expired")
    stream = pd.DataFrame({"sent_s": sent_ms / 1000, "ended_s": ended_ms / 1000, "fate": fates})
    assert count_interruptions(stream) == alarms
