"""A platoon under cooperative adaptive cruise control (CACC), with constant spacing."""

import struct

import cosim

PORT, PERIOD_NS = 9000, 100_000_000
BEACON = struct.Struct("!dd")  # The speed, and the acceleration that was asked for


class Leader:
    """Cruises, and then brakes hard."""

    def __init__(self, brake_at_s: float = 40, braking_mps2: float = 5) -> None:
        self.brake_at_ns, self.braking_mps2 = round(brake_at_s * 1e9), braking_mps2

    def start(self, station: cosim.Station) -> None:
        self.station = station
        station.call_every(PERIOD_NS, self.drive)

    def drive(self) -> None:
        station = self.station
        brakes = station.now_ns >= self.brake_at_ns and station.speed_mps > 6
        wanted_mps2 = -self.braking_mps2 if brakes else 0
        station.driver.set_acceleration(wanted_mps2)
        station.send(BEACON.pack(station.speed_mps, wanted_mps2), to="broadcast", port=PORT)
        station.record("platoon", speed_mps=station.speed_mps)


class Follower:
    """PATH's controller, critically damped: radar for the car ahead, and beacons for the rest."""

    def __init__(self, leader: str, gap_m: float = 5, bandwidth_radps: float = 0.7) -> None:
        self.leader, self.gap_m, self.bandwidth_radps = leader, gap_m, bandwidth_radps
        self.heard: dict[str, tuple[float, ...]] = {}

    def start(self, station: cosim.Station) -> None:
        self.station = station
        station.driver.set_safety_checks(safe_speed=False)  # Or SUMO keeps a second's distance
        station.driver.set_headway(0.1, min_gap_m=0)  # Only touching is a collision
        station.listen(PORT, self.hear)
        station.call_every(PERIOD_NS, self.drive)

    def hear(self, message: cosim.Message) -> None:
        self.heard[message.sender] = BEACON.unpack(message.payload)

    def drive(self) -> None:
        station, speed_mps, omega = self.station, self.station.speed_mps, self.bandwidth_radps
        if not (ahead := station.driver.vehicle_ahead):
            return
        leader_mps, leader_mps2 = self.heard.get(self.leader, (ahead.speed_mps, 0))
        _, ahead_mps2 = self.heard.get(ahead.name, (0, 0))
        wanted_mps2 = (leader_mps2 + ahead_mps2) / 2 + omega**2 * (ahead.gap_m - self.gap_m)
        wanted_mps2 += omega * (1.5 * (ahead.speed_mps - speed_mps) + (leader_mps - speed_mps) / 2)
        wanted_mps2 = min(max(wanted_mps2, -8), 2.5)  # What the car can do
        station.driver.set_acceleration(wanted_mps2)
        station.send(BEACON.pack(speed_mps, wanted_mps2), to="broadcast", port=PORT)
        station.record("platoon", speed_mps=speed_mps, gap_m=ahead.gap_m)
