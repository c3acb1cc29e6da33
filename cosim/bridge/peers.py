"""The bridge's end of its worker processes. Every wait watches all of them."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import zmq

from cosim.bridge import wire
from cosim.errors import InputError, RunError

_POLL_MS = 100
_LOG_LINES = 15
_LONGEST_SOCKET_FOLDER = 70  # A socket's path may have 107 bytes

# The worker imports what the bridge does, whichever folder it is started in.
_BOOTSTRAP = (
    "import sys; sys.path.pop(0); import json; sys.path[:] = json.loads(sys.argv[1]);"
    "from cosim.bridge.serve import serve; serve(*sys.argv[2:])"
)
# Three processes share the cores, and a sum must not depend on how many there are.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Through these ns-3 would take settings that scenario.json does not show.
_HIDDEN = ("NS_ATTRIBUTE_DEFAULT", "NS_GLOBAL_VALUE")


class Peer:
    def __init__(self, name: str, crew: "Crew", address: str) -> None:
        self.name = name
        self.busy_s = 0.0
        self._crew = crew
        self._log = crew.log_folder / f"{name}.log"
        self._socket = crew.context.socket(zmq.PAIR)
        self._socket.bind(address)
        self._address = address

    def launch(self, module: str) -> None:
        import_path = json.dumps([str(entry) for entry in sys.path])
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-u", "-c", _BOOTSTRAP, import_path, module, self._address],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=subprocess.STDOUT,
                env={k: v for k, v in os.environ.items() if k not in _HIDDEN} | _ONE_THREAD,
                start_new_session=True,  # Ctrl-C is for the bridge, which then stops the workers
            )

    def ask(self, call: str, /, **arguments: object) -> None:
        """Starts a call. The worker runs it while the bridge goes on, until `answer`."""
        self._wait_for(zmq.POLLOUT)
        self._socket.send_multipart(wire.encode({"call": call, "arguments": arguments}))

    def answer(self) -> Any:
        self._wait_for(zmq.POLLIN)
        reply = wire.decode(self._socket.recv_multipart())
        self.busy_s += reply["busy_s"]
        if "refusal" in reply:
            complaints = [line for line in self._log_lines() if line.startswith("Error")]
            raise InputError("\n".join([reply["refusal"], *complaints]))
        return reply["result"]

    def call(self, call: str, /, **arguments: object) -> Any:
        self.ask(call, **arguments)
        return self.answer()

    def require_alive(self) -> None:
        status = self._process.poll()
        if status is not None:
            how = f"by {signal.Signals(-status).name}" if status < 0 else f"with status {status}"
            ending = "\n".join(f"  {line}" for line in self._log_lines())
            raise RunError(
                f"the {self.name} process ended {how}. The end of {self._log}:\n{ending}"
            )

    def find_abort_message(self) -> str | None:
        """What ns-3 said as it stopped."""
        found = re.search(r'msg="(.*)", ', self._log.read_text(errors="replace"))
        return found[1] if found else None

    def stop(self) -> None:
        """A worker holds nothing that the bridge has not been given."""
        with self._process:
            self._process.kill()

    def _wait_for(self, event: int) -> None:
        self._crew.watch()
        while not self._socket.poll(_POLL_MS, event):
            self._crew.watch()

    def _log_lines(self) -> list[str]:
        return self._log.read_text(errors="replace").splitlines()[-_LOG_LINES:]


class Crew(ExitStack):
    """Some workers, and their sockets in a private folder. Leaving it stops them all."""

    def __init__(self, log_folder: Path | None = None) -> None:
        super().__init__()
        is_short = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_SOCKET_FOLDER
        scratch = tempfile.TemporaryDirectory(prefix="cosim-", dir=None if is_short else "/tmp")
        self._folder = Path(self.enter_context(scratch))
        self.log_folder = log_folder or self._folder
        self.context: zmq.Context[zmq.Socket[bytes]] = zmq.Context()
        self.callback(self.context.destroy, linger=0)
        self.peers: list[Peer] = []
        self._watched_at = 0.0

    def watch(self) -> None:
        """Notices a death within one poll, even of a worker that nobody is waiting for."""
        if time.monotonic() - self._watched_at >= _POLL_MS / 2000:
            self._watched_at = time.monotonic()
            for peer in self.peers:
                peer.require_alive()

    def start(self, name: str, module: str) -> Peer:
        """`module` holds the class `Worker`."""
        peer = Peer(name, self, f"ipc://{self._folder / name}")
        peer.launch(module)
        self.callback(peer.stop)
        self.peers.append(peer)
        return peer

    def start_traffic(self) -> Peer:
        return self.start("traffic", "cosim.traffic.worker")

    def start_network(self) -> Peer:
        return self.start("network", "cosim.network.worker")

    def start_controller(self) -> Peer:
        return self.start("controller", "cosim.controllers.worker")
