"""The keys of the service, and of the rules by which its paths are scored."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field, field_validator, model_validator

from cosim.plugins.relay.parameters import Parameters
from cosim.scenario.idle_settings import AT_LINK_LEVEL, attribute_keys, knows_all_devices
from cosim.scenario.keys import METHOD_HELP, NO_CONTROLLER, Controller, IdleRule, Scenario
from cosim.scenario.section import Section, key, require_usable_rate

RateHz = Annotated[float, Field(ge=0, le=2000)]


class Service(Section):
    """The packets between each vehicle and the cloud."""

    packet_bytes: int = key(300, "UDP payload", ge=1, le=8000)
    uplink_hz: RateHz = key(10.0, "Packets a second from each vehicle; 0 for none")
    downlink_hz: RateHz = key(2.0, "Packets a second to each vehicle; 0 for none")
    lifetime_ms: float = key(45.0, "How long a packet may wait in one queue", ge=1, le=10_000)
    stream_ratio: float = key(
        0.0, "The share of vehicles that also stream to the cloud", ge=0, le=1
    )
    stream_bps: float = key(2e6, "The payload of one stream", ge=1e3, le=1e8)
    stream_packet_bytes: int = key(1200, "UDP payload of a stream", ge=100, le=8000)

    @field_validator("uplink_hz", "downlink_hz")
    @classmethod
    def _is_off_or_usable(cls, rate_hz: float) -> float:
        return require_usable_rate(rate_hz)


class RelayController(Controller):
    """With the rules by which paths are scored."""

    method: str = key("direct", METHOD_HELP)
    rss_threshold_dbm: float = key(
        -80.0, "For warning, routing, checking and scoring", ge=-95, le=-20
    )
    hop_limit: int = key(6, "A path has fewer hops than this", ge=2, le=16)
    on_board: bool = key(True, "Vehicles repair paths and find relays as under `reactive`")

    @property
    def parameters(self) -> Parameters:
        """Those rules."""
        return Parameters(threshold_dbm=self.rss_threshold_dbm, hop_limit=self.hop_limit)


class RelayScenario(Scenario):
    """With the service."""

    controller: RelayController = RelayController()
    service: Service = Service()

    @model_validator(mode="before")
    @classmethod
    def _has_no_service_unasked(cls, content: Any) -> Any:
        """With the method `none`, a rate that is not given is 0."""
        controller, service = (content.get(name, {}) for name in ("controller", "service"))
        if (
            isinstance(controller, dict)
            and isinstance(service, dict)
            and controller.get("method") == NO_CONTROLLER
        ):
            return content | {"service": {"uplink_hz": 0, "downlink_hz": 0} | service}
        return content

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Those of the service."""
        yield from super().list_idle_rules()
        of_devices = attribute_keys("Relay*") if knows_all_devices(self) else ()
        yield self.network.fidelity == "link", AT_LINK_LEVEL, ("service.*", *of_devices)
        yield self.network.fidelity == "link", AT_LINK_LEVEL, ("controller.on_board",)
        name = self.controller.method
        is_fixed = name in (NO_CONTROLLER, "direct", "reactive")
        yield is_fixed, f"{name} is defined by what is on board", ("controller.on_board",)
        service = self.service
        is_silent = not (service.uplink_hz or service.downlink_hz)
        yield is_silent, "service.uplink_hz and downlink_hz are 0", ("service.packet_bytes",)
        yield (
            is_silent and not service.stream_ratio,
            "there is no service",
            ("service.lifetime_ms",),
        )
        yield not service.stream_ratio, "service.stream_ratio is 0", ("service.stream_*",)

    def find_surprises(self, has_cells: bool) -> Iterator[str]:
        """For a cloud that nobody can reach."""
        yield from super().find_surprises(has_cells)
        rates_hz = self.service.uplink_hz, self.service.downlink_hz
        has_service = self.network.fidelity == "packet" and any(rates_hz)
        is_planned = self.controller.method not in ("direct", NO_CONTROLLER)
        if not has_cells and (has_service or is_planned or not self.may_broadcast):
            cure = " The service is all lost: set service.uplink_hz and downlink_hz to 0."
            yield (
                "there is no base station, so no vehicle has a path to the cloud or its controller."
                + cure * has_service
            )
