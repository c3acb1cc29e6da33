"""The controller: it knows of a vehicle only through the reports that reach the cloud."""

import math

import cosim


class SlowZone:
    """Slows each vehicle that reports from near the first base station, until it has left."""

    def __init__(self, radius_m: float = 100, limit_mps: float = 4) -> None:
        self.radius_m, self.limit_mps = radius_m, limit_mps
        self.slowed: set[int] = set()

    def start(self, cloud: cosim.Cloud) -> None:
        """Reports leave at the start of a cycle, so it looks half a cycle later."""
        self.cloud = cloud
        cloud.call_at(cloud.now_ns + cloud.cycle_ns // 2, self.look)

    def look(self) -> None:
        """Orders and records a change for each vehicle that has crossed the zone's edge."""
        cloud = self.cloud
        centre_m = cloud.known.base_stations_m[0, :2]
        for report in cloud.take_reports():
            vehicle = int(report["vehicle"])
            inside = math.dist((report["x_m"], report["y_m"]), centre_m) < self.radius_m
            if inside != (vehicle in self.slowed):
                self.slowed ^= {vehicle}
                cloud.set_speed(vehicle, self.limit_mps if inside else None)
                cloud.record(
                    "zone_orders",
                    vehicle=cloud.vehicles[vehicle].name,
                    inside=inside,
                    speed_mps=math.hypot(report["velocity_x_mps"], report["velocity_y_mps"]),
                )
        cloud.call_at(cloud.now_ns + cloud.cycle_ns, self.look)
