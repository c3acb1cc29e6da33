"""The keys of beacons, and of how the reception of any V2V broadcast is counted."""

from collections.abc import Iterator
from typing import Literal

from pydantic import ValidationInfo, field_validator, model_validator

from cosim.scenario.idle_settings import AT_LINK_LEVEL
from cosim.scenario.keys import IdleRule, Scenario, Trace
from cosim.scenario.plugins import Role
from cosim.scenario.section import Section, key, require_usable_rate
from cosim.scenario.site_keys import RoadsideUnit
from cosim.scenario.timeline import SETTLING_CYCLES

USUAL_BEACON_BYTES = 300
_SETTLES_IN_S = 2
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


class BeaconTrace(Trace):
    """With the counting."""

    reception: Reception = Reception()


class BeaconRoadsideUnit(RoadsideUnit):
    """With beacons of its own."""

    beacon_hz: float = key(0.0, "Its own beacons, of `beacons.packet_bytes`", ge=0, le=100)

    @field_validator("beacon_hz")
    @classmethod
    def _is_off_or_usable(cls, rate_hz: float) -> float:
        return require_usable_rate(rate_hz)


class BeaconScenario(Scenario):
    """With the beacons."""

    roadside_units: list[BeaconRoadsideUnit] = key([], "")  # type: ignore[assignment]
    trace: BeaconTrace = BeaconTrace()
    beacons: Beacons | None = key(None, "`{}` turns them on, with their defaults")

    @field_validator("beacons")
    @classmethod
    def _have_a_radio(cls, beacons: Beacons | None, known: ValidationInfo) -> Beacons | None:
        network = known.data.get("network")
        if beacons and beacons.hz and network and network.fidelity != "packet":
            raise ValueError("they need radios. Set network.fidelity to packet")
        return beacons

    @property
    def has_beacons(self) -> bool:
        """Whether any station sends them."""
        of_vehicles = self.beacons and self.beacons.hz
        return bool(of_vehicles or any(unit.beacon_hz for unit in self.roadside_units))

    @property
    def may_broadcast(self) -> bool:
        """Beacons are broadcasts too."""
        return super().may_broadcast or self.has_beacons

    @property
    def is_controlled(self) -> bool:
        """Whether the radios' congestion control is on."""
        return bool(self.beacons and self.beacons.congestion_control)

    @property
    def needs_settling(self) -> bool:
        """Congestion control does."""
        return super().needs_settling or self.is_controlled

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Those of the beacons and of the counting."""
        yield from super().list_idle_rules()
        yield self.network.fidelity == "link", AT_LINK_LEVEL, ("beacons.*", "trace.reception.*")
        yield self.beacons and not self.beacons.hz, "beacons.hz is 0", ("beacons.pattern",)
        yield not self.has_beacons, "no station sends beacons", ("beacons.packet_bytes",)
        of_broadcasts = ("beacons.congestion_control", "trace.reception.*")
        yield not self.may_broadcast, "nothing broadcasts on the V2V radio", of_broadcasts

    def find_surprises(self, has_cells: bool) -> Iterator[str]:
        """For beacons that have not settled."""
        yield from super().find_surprises(has_cells)
        needed_s = SETTLING_CYCLES if self.is_controlled else _SETTLES_IN_S
        if self.has_beacons and self.warmup_s < needed_s:
            unsettled = "rate" if self.is_controlled else "reception"
            yield (
                f"the beacons start with SUMO, and their {unsettled} has not settled when the "
                f"record does. Give a warmup_s of {needed_s} or more."
            )
        if self.is_controlled and not self.network.declared_radios[0].has_congestion_control:
            yield "beacons.congestion_control does nothing unless the V2V radio has its own."
