"""The bridge's end of its worker processes. Every wait watches all of them."""

import itertools
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, cast

import zmq

from cosim.base.child_processes import child
from cosim.base.errors import InputError, RunError
from cosim.base.limits import MOST_WIRE_BYTES
from cosim.bridge import wire
from cosim.bridge.calls import Reply, Request, message_types_of
from cosim.bridge.renewable import Renewable

Served = TypeVar("Served", covariant=True)
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_POLL_MS = 100
_CAN_SEND = int(zmq.POLLOUT)
_STOPPED_FOR_S = 3.0
_LEAST_PATIENCE_AT_START_S = 600.0  # Imports and a large net, on a busy machine
_LOG_LINES = 15
_LOG_TAIL_BYTES = 200_000
_LONGEST_SOCKET_FOLDER = 70  # A socket's path may have 107 bytes
_ABORT = re.compile(r"^.*(?:cond=\"|msg=\"|file=).*line=\d+$", re.MULTILINE)

# The worker imports what the bridge does, whichever folder it is started in.
_BOOTSTRAP = (
    "import sys; sys.path.pop(0); import json; sys.path[:] = json.loads(sys.argv[1]);"
    "from cosim.bridge.serve import serve; serve(*sys.argv[2:])"
)
# Three processes share the cores, and a sum must not depend on how many there are.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SETTINGS = _ONE_THREAD | {"PYTHONHASHSEED": "0"}
# Through these ns-3 would take settings that scenario.json does not show.
_HIDDEN = ("NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE")


def _make_environment() -> dict[str, str]:
    kept = {name: value for name, value in os.environ.items() if name not in _HIDDEN}
    return kept | _SETTINGS


class WorkerProcess(Generic[Served]):
    """A process that serves one object, whose methods are called through `call` and `ask`."""

    def __init__(self, name: str, group: "WorkerGroup", worker_class: str, address: str) -> None:
        self.name = name
        self.busy_s = 0.0
        self.awaited_s = 0.0
        """The part of that time in which the bridge did nothing but wait for it."""
        self.worker_class = worker_class
        self.is_kept = False
        self._group = group
        self._unanswered = 0
        self._log = group.log_folder / f"{name}.log"
        self._has_answered = False
        self._stopped_s = 0.0
        self._socket = group.context.socket(zmq.PAIR)
        self._socket.maxmsgsize = MOST_WIRE_BYTES
        self._socket.bind(address)
        import_path = json.dumps([str(Path(entry).absolute()) for entry in sys.path])
        with self._log.open("wb") as log:
            started = child(
                [sys.executable, "-u", "-c", _BOOTSTRAP, import_path, worker_class, address],
                stdout=log,
                stderr=subprocess.STDOUT,
                env=_make_environment(),
            )
            self._ending = ExitStack()
            self._process = self._ending.enter_context(started)

    @property
    def is_alive(self) -> bool:
        """Whether it has not ended."""
        return self._process.poll() is None

    def end(self) -> None:
        """Kills it."""
        self._ending.close()
        self._socket.close(linger=0)

    def renew(self) -> None:
        """For another run, with its log in the group's present folder. The worker is Renewable."""
        self._log = self._group.log_folder / f"{self.name}.log"
        self._log.touch()
        for _ in range(self._unanswered):
            self._wait_for(zmq.POLLIN)
            wire.receive(self._socket)
        self._unanswered, self.busy_s, self.awaited_s = 0, 0.0, 0.0
        cast(WorkerProcess[Renewable], self).call(Renewable.renew, self._log)

    def ask(
        self,
        method: Callable[Concatenate[Served, Arguments], Result],
        /,
        *given: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Callable[[], Result]:
        """Starts a call, and returns what waits for its result. Take results in the order asked."""
        types = message_types_of(method)
        request = Request(method.__name__, types.arguments(*given, **named))
        if not int(self._socket.get(zmq.EVENTS)) & _CAN_SEND:
            self._wait_for(zmq.POLLOUT)
        wire.send(self._socket, wire.encode(request))
        self._unanswered += 1
        return partial(self._take_result, types.reply)

    def call(
        self,
        method: Callable[Concatenate[Served, Arguments], Result],
        /,
        *given: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Result:
        """Has the worker run one of its methods, and waits for the result."""
        return self.ask(method, *given, **named)()

    def _take_result(self, reply_type: Any) -> Any:
        began_s = time.perf_counter()
        self._wait_for(zmq.POLLIN)
        waited_s = time.perf_counter() - began_s
        self._has_answered = True
        self._unanswered -= 1
        reply: Reply[Any] = wire.decode(wire.receive(self._socket), reply_type)
        self.busy_s += reply.busy_s
        self.awaited_s += min(waited_s, reply.busy_s)
        if reply.refusal is not None:
            complaints = [line for line in self._log_lines() if line.startswith("Error:")]
            raise InputError("\n".join([reply.refusal, *complaints]))
        if reply.failure is not None:
            raise RunError(reply.failure)
        return reply.result

    def require_alive(self, elapsed_s: float) -> None:
        """Raises if it has ended or stays stopped. `elapsed_s` is since the last call."""
        status = self._process.poll()
        if status is not None:
            how = f"by {signal.Signals(-status).name}" if status < 0 else f"with status {status}"
            raise self._failure(f"ended {how}")
        is_stopped = self._status("State").startswith("T")  # Under a debugger it is t
        self._stopped_s = self._stopped_s + elapsed_s if is_stopped else 0
        if self._stopped_s > _STOPPED_FOR_S:
            raise self._failure("has stalled: a signal stopped it")

    def peak_memory_mb(self) -> int:
        """The most that was resident so far."""
        return _peak_memory_mb(self._status("VmHWM"))

    def find_abort_message(self) -> str | None:
        """What ns-3 said as it stopped. A stack trace can push it far from the end of the log."""
        found = _ABORT.findall(self._log_tail())
        return str(found[0]) if found else None

    def find_hints(self) -> list[str]:
        """Those of the group's hints that fit its log."""
        return [
            hint for sign, hint in self._group.hints.items() if re.search(sign, self._log_tail())
        ]

    def _status(self, field: str) -> str:
        return _read_status(self._process.pid, field)

    def _failure(self, what: str) -> RunError:
        lines = [f"the {self.name} process {what}."]
        if abort := self.find_abort_message():
            lines.append(f"ns-3 said: {abort}")
        lines += self.find_hints()
        lines += [f"The end of {self._log}:", *(f"  {line[:300]}" for line in self._log_lines())]
        return RunError("\n".join(lines))

    def _wait_for(self, event: int) -> None:
        patience_s = self._group.patience_s
        if not self._has_answered:
            patience_s = max(patience_s, _LEAST_PATIENCE_AT_START_S)
        self._group.watch()
        polls = 0  # Not the wall clock, which runs on while the machine sleeps or after Ctrl-Z
        while not self._socket.poll(_POLL_MS, event):
            self._group.watch()
            polls += 1
            if polls * _POLL_MS / 1000 > patience_s:
                self._process.send_signal(signal.SIGUSR1)  # It writes where it is to its log
                time.sleep(0.3)
                raise self._failure(
                    f"has stalled: it gave no answer in {patience_s:g} s. If it is only slow, "
                    "raise stall_timeout_s"
                )

    def _log_tail(self) -> str:
        with self._log.open("rb") as log:
            log.seek(max(0, self._log.stat().st_size - _LOG_TAIL_BYTES))
            return log.read().decode(errors="replace")

    def _log_lines(self) -> list[str]:
        return self._log_tail().splitlines()[-_LOG_LINES:]


def _read_status(process: int, field: str) -> str:
    found = re.search(rf"^{field}:\s*(.*)", Path(f"/proc/{process}/status").read_text(), re.M)
    return found[1] if found else ""


def _peak_memory_mb(kilobytes: str) -> int:
    return round(int(kilobytes.removesuffix("kB") or 0) * 1024 / 1e6)


class WorkerGroup(ExitStack):
    """Some workers, and their sockets in a private folder. Leaving it stops them all."""

    def __init__(
        self, log_folder: Path | None = None, patience_s: float = _LEAST_PATIENCE_AT_START_S
    ) -> None:
        super().__init__()
        is_short = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_SOCKET_FOLDER
        scratch = tempfile.TemporaryDirectory(prefix="cosim-", dir=None if is_short else "/tmp")
        self.scratch = Path(self.enter_context(scratch))
        self.log_folder = log_folder or self.scratch
        self.patience_s = patience_s
        self.hints: dict[str, str] = {}
        """What to add to the message of a failure, by a pattern that its log then holds."""
        self.context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self.callback(self.context.destroy, linger=0)
        self.processes: list[WorkerProcess[Any]] = []
        self._spares: dict[tuple[str, str], WorkerProcess[Any]] = {}
        self.callback(self._end_processes)
        self._numbers = itertools.count()
        self._watched_at = time.monotonic()

    def watch(self) -> None:
        """Notices a death within one poll, even of a worker that nobody is waiting for."""
        elapsed_s = time.monotonic() - self._watched_at
        if elapsed_s >= _POLL_MS / 1100:
            self._watched_at += elapsed_s
            for process in self.processes:
                process.require_alive(min(elapsed_s, 1))

    def peak_memory_mb(self) -> dict[str, int]:
        """By worker, and of this process as `bridge`."""
        bridge_mb = _peak_memory_mb(_read_status(os.getpid(), "VmHWM"))
        return {process.name: process.peak_memory_mb() for process in self.processes} | {
            "bridge": bridge_mb
        }

    def start(
        self, name: str, worker_class: type[Served], *, may_renew: bool = False
    ) -> WorkerProcess[Served]:
        """A process that makes one object of this class. Importing it must load no simulator.

        With `may_renew`, a Renewable one outlives `release`, and serves the next such call.
        """
        reference = f"{worker_class.__module__}:{worker_class.__name__}"
        is_kept = may_renew and issubclass(worker_class, Renewable)
        spare = self._spares.pop((name, reference), None) if is_kept else None
        if spare and spare.is_alive:
            self.processes.append(spare)
            spare.renew()
            return spare
        if spare:
            spare.end()
        # The name comes last, where `ps` shows it. An ended process may leave its socket behind.
        (folder := self.scratch / str(next(self._numbers))).mkdir()
        address = f"ipc://{folder / name}"
        self.processes.append(WorkerProcess(name, self, reference, address))
        self.processes[-1].is_kept = is_kept
        return self.processes[-1]

    def release(self) -> None:
        """Ends the processes, but for those that can be renewed."""
        while self.processes:
            if (process := self.processes.pop()).is_kept:
                self._spares[process.name, process.worker_class] = process
            else:
                process.end()

    def _end_processes(self) -> None:
        with ExitStack() as endings:
            for process in [*self.processes, *self._spares.values()]:
                endings.callback(process.end)
