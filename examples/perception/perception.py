"""Collective perception: each station broadcasts what its sensor sees, and where it is itself."""

import json
import math

import cosim

PORT, PERIOD_NS = 9001, 100_000_000
FRESH_NS = 300_000_000  # What was told longer ago is not known
OBJECT_BYTES = 35  # What each vehicle takes of a message


class Sharer:
    """For the roadside unit, which only tells."""

    def __init__(self, range_m: float = 80, field_of_view_deg: float = 360) -> None:
        self.view = range_m, field_of_view_deg

    def start(self, station: cosim.Station) -> None:
        self.station = station
        station.call_every(PERIOD_NS, self.tell)

    def tell(self) -> None:
        seen = [vehicle.name for vehicle in self.station.sense(*self.view)]
        payload = json.dumps(seen).encode().ljust(OBJECT_BYTES * (1 + len(seen)))
        self.station.send(payload, to="broadcast", port=PORT)


class Perceiver(Sharer):
    """For a vehicle. Near the junction it scores what it would know from each source."""

    def __init__(self, junction_m: list[float], near_m: float = 60) -> None:
        super().__init__(range_m=80, field_of_view_deg=120)
        self.junction_m, self.near_m = junction_m, near_m
        self.told_ns: dict[str, dict[str, int]] = {"beacons": {}, "vehicles": {}, "roadside": {}}

    def start(self, station: cosim.Station) -> None:
        super().start(station)
        station.listen(PORT, self.hear)
        station.call_every(5 * PERIOD_NS, self.score)

    def hear(self, message: cosim.Message) -> None:
        source = "roadside" if message.sender == "rsu0" else "vehicles"
        self.told_ns[source] |= dict.fromkeys(json.loads(message.payload), message.sent_ns)
        self.told_ns["beacons"][message.sender] = message.sent_ns

    def score(self) -> None:
        station = self.station
        if math.dist(station.true_position_m, self.junction_m) > self.near_m:
            return
        nearby = {vehicle.name for vehicle in station.sense(self.near_m, sees_through=True)}
        known = {vehicle.name for vehicle in station.sense(*self.view)}
        counts = {"sensor": len(known & nearby)}
        for source, told_ns in self.told_ns.items():  # Each adds to those before it
            known |= {name for name, at_ns in told_ns.items() if station.now_ns - at_ns <= FRESH_NS}
            counts[source] = len(known & nearby)
        station.record("known", nearby=len(nearby), **counts)
