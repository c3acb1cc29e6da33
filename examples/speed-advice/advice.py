"""Speed advice: a driver slows down early, so as to reach the light once it is green."""

import math
from collections.abc import Iterator

import cosim
import cosim.its

LIMIT_MPS, SLOWEST_MPS, STANDING_MPS = 13.89, 4.0, 0.1
MARGIN_S = 2.0  # From either end of the green
SLOWING_MPS2 = 1.0
PERIOD_NS = 500_000_000
START_M, END_M = 50, 850  # A trip is scored between these


def list_greens_s(signal: cosim.its.Signal, now_ns: int) -> Iterator[tuple[float, float]]:
    """From when to when it will surely be green, counted from now."""
    from_s = -math.inf
    for phase in signal.phases:
        if phase.earliest_end_ns is None or phase.latest_end_ns is None:
            return
        if phase.state == "green":
            yield from_s, (phase.earliest_end_ns - now_ns) / 1e9
        from_s = (phase.latest_end_ns - now_ns) / 1e9
    if signal.phases[-1].state.startswith("red"):
        yield from_s, math.inf


def advise_mps(signal: cosim.its.Signal, now_ns: int) -> float | None:
    """None if the limit will do, or if no speed will."""
    soonest_s = signal.distance_m / LIMIT_MPS
    for from_s, to_s in list_greens_s(signal, now_ns):
        if soonest_s < to_s - MARGIN_S:
            if soonest_s >= from_s + MARGIN_S:
                return None
            return max(SLOWEST_MPS, signal.distance_m / (from_s + MARGIN_S))
    return None


class AdvisedDriver:
    """Every trip is scored, whether or not its driver heeds the advice."""

    def __init__(self, heeding_ratio: float = 1.0) -> None:
        self.heeding_ratio = heeding_ratio
        self.began_ns: int | None = None
        self.stops, self.standing_s = 0, 0.0
        self.stands = self.is_advised = False

    def start(self, station: cosim.Station) -> None:
        self.station = station
        self.heeds = station.random.random() < self.heeding_ratio
        if station.true_position_m[0] < START_M:
            self.began_ns = station.now_ns
        station.call_every(PERIOD_NS // 5, self.score)
        if self.heeds:
            station.call_every(PERIOD_NS, self.drive)

    def drive(self) -> None:
        station, signals = self.station, self.station.its.signals()
        speed_mps = advise_mps(signals[0], station.now_ns) if signals else None
        if speed_mps is not None:
            gentle_mps = station.speed_mps - SLOWING_MPS2 * PERIOD_NS / 1e9
            station.driver.set_speed(max(speed_mps, gentle_mps))
        elif self.is_advised:
            station.driver.release_speed()
        self.is_advised = speed_mps is not None

    def score(self) -> None:
        station, stood = self.station, self.stands
        self.stands = station.speed_mps < (1 if stood else STANDING_MPS)
        self.stops += self.stands and not stood
        self.standing_s += self.stands * PERIOD_NS / 5e9
        if self.began_ns is not None and station.true_position_m[0] > END_M:
            trip_s, self.began_ns = (station.now_ns - self.began_ns) / 1e9, None
            station.record("trips", stops=self.stops, standing_s=self.standing_s, trip_s=trip_s)
