"""What a controller can do as the scheduler of mode 1."""

from collections.abc import Iterator
from types import SimpleNamespace

from cosim.controllers.cloud import Cloud
from cosim.network.applications.arguments import require_whole
from cosim.plugins.selection.plugin import GRANT, KEY, REQUEST


class GrantingCloud(Cloud):
    """With `network.resource_selection` set to `cloud`."""

    _has_granted = False

    def requests(self) -> list[SimpleNamespace]:
        """The vehicles' requests for a sidelink resource that came since the last call.

        Each has `vehicle`, `time_ns`, `x_m` and `y_m`. It asks for `subchannels` of the
        `pool_subchannels`, once in `period_slots`, within `slots` from `first_slot` of the period.
        """
        self._require_asked()
        return self.receive(REQUEST.name)

    def grant(self, request: SimpleNamespace, slot: int, subchannel: int) -> None:
        """Sends that vehicle its slot in each period and its first subchannel, until the next."""
        self._require_asked()
        of_vehicle = f"for {self.vehicles[self._vehicle(request.vehicle)].name}"
        last = request.pool_subchannels - request.subchannels
        self.send(
            request.vehicle,
            GRANT.name,
            period_slots=request.period_slots,
            slot=require_whole(f"slot {of_vehicle}", slot, 0, request.period_slots - 1),
            subchannel=require_whole(f"subchannel {of_vehicle}", subchannel, 0, last),
        )
        self._has_granted = True

    def _require_asked(self) -> None:
        if GRANT.name not in self._kinds:
            raise ValueError(f"no vehicle asks for a resource: set {KEY} to cloud")

    def _find_cautions(self) -> Iterator[str]:
        yield from super()._find_cautions()
        if GRANT.name in self._kinds and not self._has_granted:
            yield f"{KEY} is cloud, but nothing was granted, so every vehicle chose for itself."
