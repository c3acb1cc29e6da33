"""The main loop of a worker process: it calls the methods that the bridge names."""

import faulthandler
import gc
import importlib
import os
import signal
import threading
import time

import zmq

from cosim.bridge import wire
from cosim.errors import InputError, RunError


def serve(module: str, address: str) -> None:
    """Serve the module's `Worker` until the bridge ends it. Any other error ends the process."""
    faulthandler.enable()
    gc.set_threshold(50_000)  # Imports make many objects, and hardly any garbage
    threading.Thread(target=_exit_with_bridge, args=[os.dup(0)], daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # So that a user's input() fails, and never waits
    socket = zmq.Context().socket(zmq.PAIR)
    socket.connect(address)
    worker = importlib.import_module(module).Worker()
    faulthandler.register(signal.SIGUSR1, all_threads=False)
    while True:
        request = wire.receive(socket)
        started = time.perf_counter()
        try:
            result = getattr(worker, request["call"])(**request["arguments"])
            frames = wire.encode({"result": result, "busy_s": time.perf_counter() - started})
        except (InputError, RunError) as error:
            kind = "refusal" if isinstance(error, InputError) else "failure"
            frames = wire.encode({kind: str(error), "busy_s": 0})
        wire.send(socket, frames)
        if request["call"] in ("open", "connect"):
            gc.freeze()  # Or the collector now and then walks all of torch, for a third of a second


def _exit_with_bridge(pipe: int) -> None:
    """For sandboxes whose kernel does not send the signal that cosim.children asks for."""
    os.read(pipe, 1)
    os.killpg(0, signal.SIGKILL)
