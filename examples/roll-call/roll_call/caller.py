"""The controller."""

import cosim


class Caller:
    """Calls every vehicle that it knows of, and records each answer."""

    def start(self, cloud: cosim.Cloud) -> None:
        self.cloud, self.period_ns = cloud, round(1e9 * cloud.known.section("roll_call").period_s)
        cloud.call_at(cloud.now_ns + self.period_ns, self.call)

    def call(self) -> None:
        cloud = self.cloud
        for answer in cloud.receive("roll_call"):
            name, took_ns = cloud.vehicles[answer.vehicle].name, answer.time_ns - answer.sent_ns
            cloud.record("answers", vehicle=name, round_trip_ms=took_ns / 1e6)
        for vehicle in cloud.vehicles:
            cloud.send(vehicle, "roll_call", sent_ns=cloud.now_ns)
        cloud.call_at(cloud.now_ns + self.period_ns, self.call)
