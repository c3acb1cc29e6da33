"""The application with which `cosim check-radio` tries a radio."""

import hashlib
import itertools

from cosim.network.applications.dispatcher import Message
from cosim.network.applications.station import Station

PORT = 9000
_BROADCAST_BYTES, _UNICAST_BYTES = 100, 1000


def _make_payload(sender: str, to: str, number: int) -> bytes:
    head = f"{sender} {to} {number} ".encode()
    size = _BROADCAST_BYTES if to == "broadcast" else _UNICAST_BYTES
    return head + hashlib.shake_128(head).digest(size - len(head))


class Probe:
    """Broadcasts, sends to its strongest neighbour, and records all that arrives."""

    def start(self, station: Station) -> None:
        """Both at a rate that loads no channel."""
        self._station, self._numbers = station, itertools.count()
        self._heard_dbm: dict[str, float] = {}
        station.listen(PORT, self._receive)
        station.call_every(200_000_000, lambda: self._send("broadcast"))
        station.call_every(1_000_000_000, self._send_to_strongest)

    def _send(self, to: str) -> None:
        self._station.send(_make_payload(self._station.name, to, next(self._numbers)), to, PORT)

    def _send_to_strongest(self) -> None:
        heard, self._heard_dbm = self._heard_dbm, {}
        if heard:
            self._send(max(heard, key=heard.__getitem__))

    def _receive(self, message: Message) -> None:
        _, to, number, *_ = [*message.payload.decode("latin-1").split(" ", 3), "", ""]
        if not message.sender.startswith("rsu"):  # That is switched off
            self._heard_dbm[message.sender] = message.rss_dbm
        is_whole = number.isdecimal() and (
            message.payload == _make_payload(message.sender, to, int(number))
        )
        self._station.record(
            "arrivals",
            sender=message.sender,
            to=to,
            sent_ns=message.sent_ns,
            delay_ns=message.received_ns - message.sent_ns,
            rss_dbm=message.rss_dbm,
            is_whole=is_whole,
        )
