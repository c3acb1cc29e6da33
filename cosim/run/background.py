"""Work that is done in order on a second thread, while the simulators go on."""

import sys
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import ParamSpec

Arguments = ParamSpec("Arguments")

_MOST_WAITING = 30  # A few simulated seconds, so that a slow disk cannot fill the memory
_SWITCH_INTERVAL_S = 5e-5  # Python's own would hold up the clock for 5 ms at every message


class Background:
    """One thread, with a bounded queue."""

    def __init__(self) -> None:
        self.busy_s = 0.0
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._held: list[Callable[[], object]] = []
        self._waiting: deque[Future[None]] = deque()
        self._has_failed = False
        self._usual_interval_s = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_INTERVAL_S)

    def put(
        self, work: Callable[Arguments, object], *given: Arguments.args, **named: Arguments.kwargs
    ) -> None:
        """Holds the work until `release`."""
        self._held.append(partial(work, *given, **named))

    def release(self) -> None:
        """Starts what was put: call it before a wait, since only one thread runs Python at a time.

        Raises what earlier work has raised. Nothing is done after a failure.
        """
        if self._held:
            held, self._held = self._held, []
            self._waiting.append(self._thread.submit(self._attempt, held))
        while self._waiting and (self._waiting[0].done() or len(self._waiting) > _MOST_WAITING):
            self._waiting.popleft().result()

    def close(self) -> None:
        """Waits for all the work, and raises what it raised."""
        try:
            self.release()
        finally:
            self._thread.shutdown()
            sys.setswitchinterval(self._usual_interval_s)
        while self._waiting:
            self._waiting.popleft().result()

    def _attempt(self, works: list[Callable[[], object]]) -> None:
        started_s = time.thread_time()
        try:
            for work in [] if self._has_failed else works:
                work()
        except BaseException:
            self._has_failed = True
            raise
        self.busy_s += time.thread_time() - started_s
