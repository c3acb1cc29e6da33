"""The twin of chatter.cc, which benchmarks/speed.py times against it."""

import math
import struct

import cosim

PORT = 9000
PAYLOAD = struct.Struct("dd248x")  # x, y and padding: 300 bytes with the headers


class Chatter:
    """Broadcasts its position at 10 Hz, and keeps the distance to each neighbour that it hears."""

    def start(self, station: cosim.Station) -> None:
        self.station = station
        self.distances_m: dict[str, float] = {}
        station.listen(PORT, self.hear)
        station.call_every(100_000_000, self.speak)

    def speak(self) -> None:
        self.station.send(PAYLOAD.pack(*self.station.position_m), to="broadcast", port=PORT)

    def hear(self, message: cosim.Message) -> None:
        there_m = PAYLOAD.unpack(message.payload)
        self.distances_m[message.sender] = math.dist(there_m, self.station.position_m)
