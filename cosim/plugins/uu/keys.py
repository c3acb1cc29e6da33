"""What this radio has to say of a scenario's settings."""

from collections.abc import Iterator

from cosim.scenario.idle_settings import AT_LINK_LEVEL, attribute_keys, knows_all_devices
from cosim.scenario.keys import IdleRule, Scenario

_REQUEST_PERIODS = 1, 2, 4, 8, 10, 16, 20, 40, 80, 160  # Slots, at 30 kHz (TS 38.331)


class UuScenario(Scenario):
    """It adds no key."""

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Those of the slots, which it shares with the sidelink."""
        yield from super().list_idle_rules()
        is_unused = self.network.fidelity == "link" and knows_all_devices(self)
        yield is_unused, AT_LINK_LEVEL, attribute_keys("Slot*")

    def find_surprises(self, has_cells: bool) -> Iterator[str]:
        """For what is outside the standard."""
        yield from super().find_surprises(has_cells)
        period = self.network.attributes.get("ns3::UuChannel::RequestPeriod")
        if period is not None and float(period) not in _REQUEST_PERIODS:
            yield (
                f"NR has no RequestPeriod of {period} slots at 30 kHz. Give one of "
                f"{', '.join(map(str, _REQUEST_PERIODS))}."
            )
