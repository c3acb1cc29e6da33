"""What this radio has to say of a scenario's settings."""

from collections.abc import Iterator

from cosim.scenario.idle_settings import attribute_keys, knows_all_devices
from cosim.scenario.keys import IdleRule, Scenario

_ITS_BAND_HZ = 5.85e9, 5.925e9
_OF_NS3_S_WIFI = ("*Wifi*", "*Txop::*", "ThresholdPreambleDetectionModel::*")


class ItsG5Scenario(Scenario):
    """It adds no key."""

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Those of ns-3's Wi-Fi."""
        yield from super().list_idle_rules()
        reason = "no radio is ns-3's Wi-Fi: 802.11p has the attributes of ns3::ItsG5NetDevice"
        yield knows_all_devices(self), reason, attribute_keys(*_OF_NS3_S_WIFI)

    def find_surprises(self, has_cells: bool) -> Iterator[str]:
        """For a frequency outside its band."""
        yield from super().find_surprises(has_cells)
        v2v_hz = self.channel.sidelink_frequency_hz
        if self.network.v2v_radio == "802.11p" and not _ITS_BAND_HZ[0] <= v2v_hz <= _ITS_BAND_HZ[1]:
            yield (
                f"802.11p runs at {v2v_hz / 1e9:g} GHz, outside its band. Set "
                "channel.sidelink_frequency_hz to 5.9e9."
            )
