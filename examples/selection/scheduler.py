"""A controller that grants sidelink resources, as in mode 1, and reuses each far away."""

from types import SimpleNamespace

import numpy as np

import cosim

FORGOTTEN_AFTER_NS = 2_500_000_000  # A vehicle asks again every second
TOO_NEAR_TO_SHARE_A_SLOT_M = 300  # Two that send at once cannot hear each other


class Scheduler:
    """It keeps a grant until another resource is free for half as far again."""

    def start(self, cloud: cosim.Cloud) -> None:
        self.cloud = cloud
        self.granted: dict[int, tuple[SimpleNamespace, int, int]] = {}
        self.answer()

    def answer(self) -> None:
        cloud = self.cloud
        for request in cloud.requests():
            self.granted = {
                vehicle: held
                for vehicle, held in self.granted.items()
                if held[0].time_ns > cloud.now_ns - FORGOTTEN_AFTER_NS
            }
            before = self.granted.pop(request.vehicle, None)
            clear_m = self.measure_clearance_m(request)
            slot, place = divmod(int(clear_m.argmax()), clear_m.shape[1])
            if before and 1.5 * clear_m[before[1:]] >= clear_m[slot, place]:
                slot, place = before[1:]
            self.granted[request.vehicle] = request, slot, place
            cloud.grant(request, slot, place * request.subchannels)
        cloud.call_at(cloud.now_ns + 20_000_000, self.answer)

    def measure_clearance_m(self, request: SimpleNamespace) -> np.ndarray:
        """By slot and place in the pool: how far off its nearest user is. All beacons are alike."""
        period = request.period_slots
        clear_m = np.zeros((period, request.pool_subchannels // request.subchannels))
        clear_m[(request.first_slot + np.arange(request.slots)) % period] = np.inf
        for other, slot, place in self.granted.values():
            distance_m = np.hypot(other.x_m - request.x_m, other.y_m - request.y_m)
            shared = slice(None) if distance_m < TOO_NEAR_TO_SHARE_A_SLOT_M else place
            clear_m[slot, shared] = np.minimum(clear_m[slot, shared], distance_m)
        return clear_m
