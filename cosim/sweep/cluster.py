"""Has runs done on Dask, or one after another in this process."""

import logging
import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cosim.base.errors import InputError, RunError
from cosim.scenario.loading import paths_in
from cosim.sweep.remote_run import Outcome, run_from_bytes, simulator_versions
from cosim.sweep.transfer import Files, pack
from cosim.sweep.workplaces import close_workplaces

_CONNECT_S = 15


class Request(NamedTuple):
    """One run to do: its name, its scenario's keys, and the file that errors name."""

    name: str
    keys: dict[str, Any]
    file: Path


def run_here(requests: list[Request]) -> Iterator[tuple[Request, Outcome]]:
    packed = cache(pack)
    try:
        for request in requests:
            inputs = [packed(key, Path(path)) for key, _, _, path in paths_in(request.keys)]
            yield (
                request,
                run_from_bytes(request.keys, str(request.file), simulator_versions(), *inputs),
            )
    finally:
        close_workplaces()


def connect(stack: ExitStack, scheduler: str | None, workers: int | None, most: int) -> Any:
    try:
        import distributed
    except ImportError as error:
        raise RunError(
            "a sweep needs Dask. Install it with `pip install distributed`, or give --workers 0."
        ) from error
    if scheduler is None:
        cluster = distributed.LocalCluster(
            n_workers=min(most, workers or len(os.sched_getaffinity(0))),
            threads_per_worker=1,
            memory_limit=0,
            host="127.0.0.1",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=stack.enter_context(tempfile.TemporaryDirectory(prefix="cosim-dask-")),
            silence_logs=logging.CRITICAL,
        )
        return _enter(stack, distributed.Client(stack.enter_context(cluster)))
    try:
        return _enter(stack, distributed.Client(scheduler, timeout=_CONNECT_S))
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {scheduler} ({error}). Give the address "
            "that it printed, as in tcp://HOST:8786."
        ) from error


def _enter(stack: ExitStack, client: Any) -> Any:
    """A user's workers outlive the sweep, and must not be left with its processes."""

    def release() -> None:
        with suppress(Exception):  # The scheduler may be gone, and the sweep's own error matters
            client.run(close_workplaces, on_error="ignore")

    stack.enter_context(client)
    stack.callback(release)
    return client


def run_on(client: Any, requests: list[Request]) -> Iterator[tuple[Request, Outcome]]:
    from distributed import as_completed

    @cache
    def sent(key: str, path: str) -> Any:
        # A task and not a scatter: the scheduler keeps a task, so it outlives a worker.
        return client.submit(_unwrap, _Wrapped(pack(key, Path(path))), pure=False)

    waiting = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        for request in requests:
            inputs = [sent(key, path) for key, _, _, path in paths_in(request.keys)]
            arguments = _Wrapped((request.keys, str(request.file), simulator_versions()))
            waiting[client.submit(_run_wrapped, arguments, *inputs, pure=False)] = request
    for future in as_completed(list(waiting)):
        try:
            outcome = future.result()
        except Exception as error:  # Whatever became of this run, the others go on
            outcome = Outcome({}, f"{type(error).__name__}: {error}")
        yield waiting.pop(future), outcome
        future.release()


class _Wrapped:
    """Dask looks into lists and dicts for its own keys and tasks, but not into this."""

    def __init__(self, content: Any) -> None:
        self.content = content


def _unwrap(files: _Wrapped) -> Files:
    return dict(files.content)


def _run_wrapped(arguments: _Wrapped, *inputs: Files) -> Outcome:
    keys, file, versions = arguments.content
    return run_from_bytes(keys, file, versions, *inputs)
