"""The main loop of a worker process: it calls the methods that the bridge names."""

import faulthandler
import importlib
import os
import sys
import threading
import time

import zmq

from cosim.bridge import wire
from cosim.errors import InputError


def serve(module: str, address: str) -> None:
    """Serve the module's `Worker` until told to close. Any other error ends the process."""
    faulthandler.enable()
    threading.Thread(target=_exit_with_bridge, daemon=True).start()
    socket = zmq.Context().socket(zmq.PAIR)
    socket.connect(address)
    worker = importlib.import_module(module).Worker()
    while True:
        request = wire.decode(socket.recv_multipart())
        started = time.perf_counter()
        try:
            reply = {"result": getattr(worker, request["call"])(**request["arguments"])}
        except InputError as error:
            reply = {"refusal": str(error)}
        socket.send_multipart(wire.encode(reply | {"busy_s": time.perf_counter() - started}))


def _exit_with_bridge() -> None:
    """Standard input is a pipe from the bridge, which closes however the bridge ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
