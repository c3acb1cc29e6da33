"""A vehicle that lies about its position, and a check of each claim against the signal."""

import math
import statistics
import struct
from collections import defaultdict

import cosim

PORT, PERIOD_NS = 9002, 100_000_000
CLAIM = struct.Struct("!dd")  # x and y
BEACONS_PER_VERDICT = 10
BLOCKED_DB = 10  # A car in the way seldom takes more


def expected_dbm(distance_m: float) -> float:
    """23 dBm at 5.9 GHz, less TR 37.885's loss on a clear highway."""
    return 23 - (32.4 + 20 * math.log10(max(distance_m, 1)) + 20 * math.log10(5.9))


class Claimant:
    """Broadcasts its position. The liar puts itself `offset_m` further east than it is."""

    def __init__(self, liar: str, offset_m: float) -> None:
        self.liar, self.offset_m = liar, offset_m

    def start(self, station: cosim.Station) -> None:
        self.station = station
        station.call_every(PERIOD_NS, self.claim)

    def claim(self) -> None:
        x_m, y_m = self.station.position_m
        x_m += self.offset_m if self.station.name == self.liar else 0
        self.station.send(CLAIM.pack(x_m, y_m), to="broadcast", port=PORT)


class Checker:
    """Suspects a sender whose signal is too strong, or too weak, for where it claims to be."""

    def __init__(self, tolerance_db: float = 9) -> None:
        self.tolerance_db = tolerance_db
        self.excess_db: dict[str, list[float]] = defaultdict(list)

    def start(self, station: cosim.Station) -> None:
        self.station = station
        station.listen(PORT, self.check)

    def check(self, message: cosim.Message) -> None:
        claimed_m = math.dist(CLAIM.unpack(message.payload), self.station.position_m)
        self.excess_db[message.sender].append(message.rss_dbm - expected_dbm(claimed_m))
        if len(self.excess_db[message.sender]) == BEACONS_PER_VERDICT:
            excess_db = statistics.fmean(self.excess_db.pop(message.sender))
            self.station.record(
                "verdicts",
                sender=message.sender,
                claimed_m=claimed_m,
                excess_db=excess_db,
                suspect=not -self.tolerance_db - BLOCKED_DB <= excess_db <= self.tolerance_db,
            )
