"""The main loop of a worker process: it calls the methods that the bridge names."""

import faulthandler
import gc
import itertools
import os
import pkgutil
import signal
import threading
import time

import msgspec
import zmq

from cosim.base.errors import InputError, RunError
from cosim.bridge import wire
from cosim.bridge.calls import Reply, Request, message_types_of

_ANY_REQUEST = Request[msgspec.Raw]
_CALLS_THAT_SET_UP = 2


def serve(worker_class: str, address: str) -> None:
    """Serves one `module:Class` until the bridge ends it. Any other error ends the process."""
    faulthandler.enable()
    threading.Thread(target=_exit_with_bridge, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # So that a user's input() fails, and never waits
    socket = zmq.Context().socket(zmq.PAIR)
    socket.connect(address)
    worker = pkgutil.resolve_name(worker_class)()
    faulthandler.register(signal.SIGUSR1, all_threads=False)
    for count in itertools.count():
        wire.send(socket, _answer(worker, wire.receive(socket)))
        if count < _CALLS_THAT_SET_UP:
            gc.freeze()  # Or the collector now and then walks all of torch, for a third of a second


def _answer(worker: object, frames: list[wire.Frame]) -> list[wire.Frame]:
    method = getattr(type(worker), wire.decode(frames, _ANY_REQUEST).method)
    arguments = wire.decode(frames, message_types_of(method).request).arguments
    started_s = time.perf_counter()
    try:
        result = method(worker, *msgspec.structs.astuple(arguments))
        return wire.encode(Reply(result, time.perf_counter() - started_s))
    except InputError as error:
        return wire.encode(Reply(refusal=str(error)))
    except RunError as error:
        return wire.encode(Reply(failure=str(error)))


def _exit_with_bridge(pipe: int) -> None:
    """For sandboxes whose kernel does not send the signal that child_processes.py asks for."""
    os.read(pipe, 1)
    os.killpg(0, signal.SIGKILL)
