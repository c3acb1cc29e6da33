"""Work that is done in order on a second thread, while the simulators go on."""

import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import ParamSpec

Arguments = ParamSpec("Arguments")

_MOST_WAITING = 100  # A few simulated seconds, so that a slow disk cannot fill the memory


class Background:
    def __init__(self) -> None:
        self.busy_s = 0.0
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._waiting: deque[Future[None]] = deque()
        self._has_failed = False

    def do(
        self, work: Callable[Arguments, object], *given: Arguments.args, **named: Arguments.kwargs
    ) -> None:
        """Raises what earlier work has raised. Nothing is done after a failure."""

        def attempt() -> None:
            started_s = time.thread_time()
            try:
                if not self._has_failed:
                    work(*given, **named)
            except BaseException:
                self._has_failed = True
                raise
            self.busy_s += time.thread_time() - started_s

        self._waiting.append(self._thread.submit(attempt))
        while self._waiting and (self._waiting[0].done() or len(self._waiting) > _MOST_WAITING):
            self._waiting.popleft().result()

    def close(self) -> None:
        self._thread.shutdown()
        while self._waiting:
            self._waiting.popleft().result()
