"""The simulators wait while the controller thinks, which leaves it a second core."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")


def work_on_two_threads(work: Callable[[Part], None], parts: Sequence[Part]) -> None:
    """No part may depend on another, so that the result does not depend on who takes which."""
    waiting = iter(parts)

    def take_parts() -> None:
        for part in waiting:
            work(part)

    if len(parts) < 2:
        return take_parts()
    with ThreadPoolExecutor(max_workers=1) as second:
        helped = second.submit(take_parts)
        take_parts()
        helped.result()
