"""Child processes that end when this one does, however it ends."""

import fcntl
import os
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


@contextmanager
def child(
    command: Sequence[str | Path], *, ended_by: int = signal.SIGKILL, **options: Any
) -> Iterator[subprocess.Popen[Any]]:
    """It has a session of its own, so Ctrl-C reaches only us, and all that it starts ends with it.

    Its standard input is a pipe from us. The kernel signals when that closes, which works even if
    we were killed and the child is stuck in C++.
    """
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as theirs, os.fdopen(writing, "wb"):
        process = subprocess.Popen(command, stdin=theirs, start_new_session=True, **options)
        with process:
            try:
                with suppress(OSError):  # It has ended already
                    fcntl.fcntl(theirs, fcntl.F_SETOWN, -process.pid)
                    fcntl.fcntl(theirs, fcntl.F_SETSIG, ended_by)
                    fcntl.fcntl(theirs, fcntl.F_SETFL, os.O_ASYNC)
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, ended_by)


def run_tool(command: Sequence[str | Path], **options: Any) -> tuple[int, str]:
    """Its exit status and all that it printed. SIGTERM lets ninja stop its compilers."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "errors": "replace"}
    options.setdefault("encoding", "utf-8")
    with child(command, ended_by=signal.SIGTERM, **streams, **options) as process:
        output = process.communicate()[0]
    return process.returncode, output
