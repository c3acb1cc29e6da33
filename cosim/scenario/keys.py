"""Every scenario key, with its default and its range."""

import math
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    field_validator,
    model_validator,
)

from cosim.user_code import is_reference
from pyrope.parameters import Parameters, Solver

FORMAT_VERSION = 1
FIRST_TRAINING_SEED = 2_000_000_000  # No run may use one, so no run is scored on training traffic
DENSITIES = {"low": 200.0, "medium": 400.0, "high": 600.0}  # Vehicles an hour per km of road
PATH_KEYS = ("map.osm", "map.sumo_config", "controller.model")
CODE_KEYS = ("controller.method", "network.setup")
GEMV = "ns3::GemvPropagationLossModel"

PacketKind = Literal[
    "service",
    "report",
    "check_order",
    "lcm",
    "link_report",
    "path_order",
    "solicitation",
    "offer",
    "traffic_order",
    "other",
]
PACKET_KINDS = get_args(PacketKind)
Predictor = Literal["capnet", "knn", "tree"]
METHODS = {
    "rope": "cosim.controllers.rope:RopeController",
    "rope-minus": "cosim.controllers.unverified:RopeMinusController",
    "car": "cosim.controllers.unverified:CarController",
    "direct": "cosim.controllers.direct:DirectController",
    "external": "cosim.controllers.external:ExternalController",
}
AttributeValue = bool | int | float | str


def _require_plain(value: Any) -> Any:
    if not isinstance(value, AttributeValue) or value in (math.inf, -math.inf) or value != value:
        raise ValueError("give a number, true, false or text")
    return value


Attributes = dict[str, Annotated[AttributeValue, BeforeValidator(_require_plain)]]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-85, le=85)]
RateHz = Annotated[float, Field(ge=0, le=2000)]
PowerDbm = Annotated[float, Field(ge=-20, le=60)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


class Grid(Section):
    width_m: float = Field(default=696.0, ge=400, le=5000)
    height_m: float = Field(default=700.0, ge=200, le=5000)
    seed: int = Field(default=1, ge=0)


class Map(Section):
    grid: Grid | None = None
    bbox: Annotated[list[float], Field(min_length=4, max_length=4)] | None = None
    osm: str | None = None
    sumo_config: str | None = None
    overpass_url: str = "https://overpass-api.de/api/interpreter"

    @field_validator("bbox")
    @classmethod
    def _is_a_box(cls, bbox: list[float] | None) -> list[float] | None:
        if bbox and not (-180 <= bbox[0] < bbox[2] <= 180 and -85 <= bbox[1] < bbox[3] <= 85):
            raise ValueError("give [west, south, east, north] in degrees, each pair lowest first")
        if bbox and max(bbox[2] - bbox[0], bbox[3] - bbox[1]) > 0.25:
            raise ValueError("the box is over 0.25 degrees across. Give a smaller one")
        return bbox

    @field_validator("overpass_url")
    @classmethod
    def _is_http(cls, url: str) -> str:
        if not url.startswith(("http://", "https://")):
            raise ValueError("give an address that starts with https:// or http://")
        return url

    @model_validator(mode="after")
    def _has_one_source(self) -> "Map":
        sources = {"grid": self.grid, "osm" if self.osm else "bbox": self.osm or self.bbox}
        given = [
            key for key, value in (sources | {"sumo_config": self.sumo_config}).items() if value
        ]
        if len(given) > 1:
            raise ValueError(
                f"map.{given[0]} and map.{given[1]} are different maps. Remove one, as with "
                f"--set map.{given[0]}=null"
            )
        return self


class Traffic(Section):
    density: Literal["low", "medium", "high"] | float = "medium"

    @field_validator("density", mode="before")
    @classmethod
    def _is_a_level_or_a_rate(cls, density: Any) -> Any:
        is_level = isinstance(density, str) and density in DENSITIES
        if not (is_level or (type(density) in (int, float) and 0 < density <= 3000)):
            raise ValueError(
                f"{density!r} is no density. Give 'low', 'medium', 'high', or up to 3000 vehicles "
                "an hour per km of road"
            )
        return density

    @property
    def vehicles_per_hour_km(self) -> float:
        return DENSITIES[self.density] if isinstance(self.density, str) else self.density

    @property
    def level(self) -> int:
        """The nearest of the paper's three."""
        gaps = [abs(rate - self.vehicles_per_hour_km) for rate in DENSITIES.values()]
        return gaps.index(min(gaps))


class BaseStation(Section):
    x_m: float | None = None
    y_m: float | None = None
    lon_deg: Longitude | None = None
    lat_deg: Latitude | None = None
    height_m: float = Field(default=5.0, ge=1, le=300)
    off_at_s: float | None = Field(default=None, ge=0, le=1e9)

    @model_validator(mode="after")
    def _has_one_position(self) -> "BaseStation":
        given = [value is not None for value in (self.x_m, self.y_m, self.lon_deg, self.lat_deg)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise ValueError("give either x_m and y_m, or lon_deg and lat_deg")
        return self


class Channel(Section):
    frequency_hz: float = Field(default=4e9, ge=5e8, le=1e10)
    loss_model: str = GEMV
    attributes: Attributes = {}


class Network(Section):
    fidelity: Literal["packet", "link"] = "packet"
    vehicle_power_dbm: PowerDbm = 23.0
    base_station_power_dbm: PowerDbm = 24.0
    backhaul_ms: float = Field(default=2.0, ge=0, le=500)
    attributes: Attributes = {}


class Service(Section):
    packet_bytes: int = Field(default=300, ge=1, le=8000)
    uplink_hz: RateHz = 10.0
    downlink_hz: RateHz = 2.0

    @field_validator("uplink_hz", "downlink_hz")
    @classmethod
    def _is_off_or_usable(cls, rate_hz: float) -> float:
        if 0 < rate_hz < 0.001:
            raise ValueError("give 0 for no traffic, or at least 0.001")
        return rate_hz


class Controller(Section):
    method: str = "rope"
    options: dict[str, JsonValue] = {}
    predictor: Predictor = "capnet"
    motion: Literal["moda-style", "constant-acceleration", "constant-velocity"] = "moda-style"
    solver: Solver = "tora"
    rss_threshold_dbm: float = Field(default=-80.0, ge=-95, le=-20)
    hop_limit: int = Field(default=6, ge=2, le=16)
    model: str | None = None

    @field_validator("method")
    @classmethod
    def _names_a_controller(cls, method: str) -> str:
        if method not in METHODS and not is_reference(method):
            raise ValueError(
                f"{method!r} is no method. Give {', '.join(METHODS)}, a file as in mine.py:Class, "
                "or package.module:Class"
            )
        return method

    @property
    def parameters(self) -> Parameters:
        return Parameters(
            threshold_dbm=self.rss_threshold_dbm, hop_limit=self.hop_limit, solver=self.solver
        )


class Training(Section):
    duration_s: int = Field(default=150, ge=1, le=3600)
    steps: int = Field(default=12_000, ge=1, le=10_000_000)


class PcapLimits(Section):
    from_s: float | None = Field(default=None, ge=0, le=1e9)
    to_s: float | None = Field(default=None, ge=0, le=1e9)
    vehicles: Annotated[list[str], Field(min_length=1)] | None = None
    kinds: Annotated[list[PacketKind], Field(min_length=1)] | None = None
    packet_bytes: int | None = Field(default=None, ge=29, le=65535)

    @model_validator(mode="after")
    def _is_in_order(self) -> "PcapLimits":
        if self.to_s is not None and self.to_s <= (self.from_s or 0):
            raise ValueError("give a to_s that is after from_s")
        return self


class Trace(Section):
    pcap: bool = False
    pcap_limits: PcapLimits = PcapLimits()
    links: bool = False
    topology: bool = True
    report: bool = True

    @model_validator(mode="after")
    def _limits_a_capture(self) -> "Trace":
        if self.pcap_limits != PcapLimits() and not self.pcap:
            raise ValueError("pcap_limits is given, and pcap is false. Set trace.pcap to true")
        return self


class Scenario(Section):
    format_version: int = Field(default=FORMAT_VERSION, ge=1)
    description: str = ""
    seed: int = Field(default=1, ge=0, lt=FIRST_TRAINING_SEED)
    warmup_s: float = Field(default=300.0, ge=0, le=1e6, multiple_of=1)
    duration_s: float = Field(default=60.0, ge=1, le=1e6, multiple_of=1)
    map: Map = Map()
    traffic: Traffic = Traffic()
    base_stations: Annotated[list[BaseStation], Field(min_length=1, max_length=1000)] | None = None
    channel: Channel = Channel()
    network: Network = Network()
    service: Service = Service()
    controller: Controller = Controller()
    training: Training = Training()
    trace: Trace = Trace()
    modules: list[str] = []

    @field_validator("format_version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"this release reads up to {FORMAT_VERSION}. Upgrade rope-cosim")
        return version

    @field_validator("modules")
    @classmethod
    def _is_empty(cls, modules: list[str]) -> list[str]:
        if modules:
            raise ValueError("this release loads only its own modules. Leave the list empty")
        return modules
