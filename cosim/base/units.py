"""Simulated time is integer nanoseconds."""

NS_PER_S = 1_000_000_000
NS_PER_MS = 1_000_000
CYCLE_NS = NS_PER_S
"""From one switchover to the next."""


def to_ns(seconds: float) -> int:
    return round(seconds * NS_PER_S)
