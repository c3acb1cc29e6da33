"""Applications for test_python_applications.py."""

import enum
import struct

import numpy as np

MS = 1_000_000
PAYLOAD = b"\0\xffhello\0"


class Talker:
    """Sends to each of `targets`, on a port of its own, and notes all that it hears."""

    def __init__(self, targets, batches=True):
        self.targets, self.batches = targets, batches

    def start(self, station):
        self.station = station
        if not self.batches:
            station._dispatcher.host.DisableBatches()
        for port in range(9000, 9010):
            station.listen(port, self.hear)
        station.listen(50403, self.hear_beacon)
        station.call_every(100 * MS, self.speak)
        station.record("life", event="start", drawn=station.random.random(), at=station.position_m)

    def speak(self):
        for port, target in enumerate(self.targets, 9000):
            if target != self.station.name:
                self.station.send(PAYLOAD if port % 2 == 0 else b"", to=target, port=port)

    def hear(self, message):
        row = {name: getattr(message, name) for name in ("payload", "sender", "rss_dbm", "sent_ns")}
        self.station.record("heard", **row)
        if message.payload == PAYLOAD and self.station.name == "b":
            self.station.send(b"answer", to=message.sender, port=9009)

    def hear_beacon(self, message):
        _, x_cm = struct.unpack_from("!qi", message.payload)
        self.station.record("beacons", sender=message.sender, x_m=x_cm / 100)

    def stop(self):
        self.station.record("life", event="stop")


class Server:
    """Shares a port with a Talker."""

    def start(self, station):
        station.listen(9002, lambda got: station.record("served", arrived_ns=got.received_ns))


class Clockwork:
    def start(self, station):
        def note(what):
            return lambda: station.record("rung", what=what)

        later_ns = station.now_ns + 500 * MS
        station.call_at(later_ns, note("first"))
        station.call_at(later_ns, note("cancelled")).cancel()
        station.call_at(later_ns, note("second"))
        steady = station.call_every(200 * MS, note("steady"), first_ns=station.now_ns)
        station.call_at(later_ns, steady.cancel)
        for duration_ms in (30, 10, 10):
            station.compute(duration_ms * MS, note("computed"))
        station.record("growing", n=1, empty=None)
        station.call_at(later_ns, lambda: station.record("growing", n=np.float32(2.5), text="=1+1"))
        colour = enum.IntEnum("Colour", "RED").RED
        station.call_at(later_ns + 1500 * MS, lambda: station.record("growing", empty=colour))
        station.send(b"", to="latecomer", port=9000)
        station.send(b"", to="broadcast", port=9100)


class Fumbler:
    """Each of `calls` is Python text that must be refused."""

    def __init__(self, calls):
        self.calls = calls

    def start(self, station):
        async def waiting(message):
            pass

        for call in self.calls:
            try:
                eval(call, {"s": station, "f": print, "waiting": waiting})
            except (TypeError, ValueError) as error:
                station.record("refused", call=call, error=str(error))


class Looker:
    def start(self, station):
        for view in ((90, 360, 0), (90, 100, 0), (60, 70, -135)):
            for seen in station.sense(*view[:2], facing_deg=view[2]):
                station.record("seen", view=str(view), **seen._asdict())
        station.record("near", count=len(station.sense(90, sees_through=True)))


class Faulty:
    def start(self, station):
        station.call_at(station.now_ns + 250 * MS, self.divide)

    def divide(self):
        return 1 / 0


class Deaf:
    def start(self, station):
        station.listen(9000, self.hear)
        station.call_every(100 * MS, lambda: station.send(b"", to="broadcast", port=9000))

    def hear(self):
        pass
