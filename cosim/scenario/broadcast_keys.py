"""The keys of beacons, and of how the reception of any V2V broadcast is counted."""

from typing import Literal

from pydantic import field_validator, model_validator

from cosim.scenario.plugins import Role
from cosim.scenario.section import Section, key, require_usable_rate

USUAL_BEACON_BYTES = 300
LISTED_ROLES: dict[str, tuple[Role, ...]] = {
    "none": (),
    "applications": ("application",),
    "all": ("application", "beacon"),
}
"""By `trace.reception.listed`: the kinds whose broadcasts have a row for each receiver."""


class Beacons(Section):
    """What every equipped vehicle broadcasts."""

    hz: float = key(10.0, "A second; with `etsi-cam`, the most. 0 for none", ge=0, le=100)
    packet_bytes: int | None = key(
        None,
        f"As handed to the radio, with 36 bytes of headers. By default {USUAL_BEACON_BYTES}, and "
        "with `etsi-cam` the sizes of measured CAMs",
        ge=56,
        le=8000,
    )
    pattern: Literal["periodic", "etsi-cam"] = key(
        "periodic", "`etsi-cam` follows each vehicle's motion, as in ETSI EN 302 637-2"
    )
    congestion_control: bool = key(False, "Send only as often as the V2V radio's own allows")

    @field_validator("hz")
    @classmethod
    def _is_off_or_usable(cls, rate_hz: float) -> float:
        return require_usable_rate(rate_hz)

    @model_validator(mode="after")
    def _is_a_rate_of_cams(self) -> "Beacons":
        if self.pattern == "etsi-cam" and self.hz and not 1 <= self.hz <= 10:
            raise ValueError("hz: CAMs are sent 1 to 10 times a second. Give that, or periodic")
        return self


class Reception(Section):
    """How V2V broadcasts are counted."""

    range_m: float = key(1000.0, "Radios within it are expected to receive", ge=5, le=20_000)
    awareness_m: float = key(
        300.0, "The summary's PRR, PIR and age are of the pairs within it", ge=5, multiple_of=5
    )
    margin_m: float | None = key(
        None,
        "Receivers nearer than this to the map's edge are not counted. By default a third of a "
        "`map.highway`, and otherwise 0",
        ge=0,
    )
    listed: Literal["none", "applications", "all"] = key(
        "applications", "Whose broadcasts have a row in `packets.parquet` for each receiver"
    )
    cbr: bool = key(True, "Measure the channel busy ratio, which takes every link of every frame")

    @model_validator(mode="after")
    def _is_in_range(self) -> "Reception":
        if self.awareness_m > self.range_m:
            raise ValueError("awareness_m is beyond range_m. Lower it, or raise range_m")
        return self
