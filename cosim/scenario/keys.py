"""Every scenario key, with its default and its range."""

import math
from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cosim.base.limits import MOST_DOWNLOAD_SQUARE_DEG
from cosim.scenario.antenna import Antenna
from cosim.scenario.parameters import Parameters, Solver
from cosim.scenario.plugin_checks import NAME, NAME_RULE
from cosim.scenario.plugins import MessageKind, Method, V2vRadio
from cosim.scenario.registry import registry
from cosim.scenario.user_code import is_reference

FORMAT_VERSION = 1
FIRST_TRAINING_SEED = 2_000_000_000  # No run may use one, so no run is scored on training traffic
DENSITIES = {"low": 200.0, "medium": 400.0, "high": 600.0}  # Vehicles an hour per km of road
PATH_KEYS = ("map.osm", "map.sumo_config", "map.buildings", "channel.radio_map", "controller.model")
CODE_KEYS = ("controller.method", "network.setup")
GEMV = "ns3::GemvPropagationLossModel"
STREET = "ns3::StreetPropagationLossModel"
NR_SIDELINK = "nr-sidelink"

Predictor = Literal["capnet", "knn", "tree"]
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
    """Refuses an unknown key, and converts no type."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


def key(default: Any, description: str, **limits: Any) -> Any:
    """The description goes into `cosim schema`, and from there into docs/keys.md."""
    return Field(default=default, description=description, **limits)


class Grid(Section):
    """The generated Midtown."""

    width_m: float = key(696.0, "From west to east", ge=400, le=5000)
    height_m: float = key(700.0, "From south to north", ge=200, le=5000)
    seed: int = key(1, "For its lots and heights", ge=0)


class Map(Section):
    """The roads and the obstacles."""

    grid: Grid | None = key(None, "The generated Midtown, which is used if no other map is given")
    bbox: Annotated[list[float], Field(min_length=4, max_length=4)] | None = key(
        None, "`[west, south, east, north]` in degrees, downloaded from Overpass once"
    )
    osm: str | None = key(
        None, "An extract to read in place of the download; without `map.bbox`, its bounds count"
    )
    sumo_config: str | None = key(None, "A SUMO configuration, with its net, traffic and polygons")
    buildings: str | None = key(None, "GeoJSON outlines with heights, in place of the map's own")
    overpass_url: str = key("https://overpass-api.de/api/interpreter", "Where to download from")

    @field_validator("bbox")
    @classmethod
    def _is_a_box(cls, bbox: list[float] | None) -> list[float] | None:
        if bbox and not (-180 <= bbox[0] < bbox[2] <= 180 and -85 <= bbox[1] < bbox[3] <= 85):
            raise ValueError("give [west, south, east, north] in degrees, each pair lowest first")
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
        west, south, east, north = self.bbox or [0] * 4
        if not self.osm and (east - west) * (north - south) > MOST_DOWNLOAD_SQUARE_DEG * 1.000001:
            raise ValueError(
                f"map.bbox is over {MOST_DOWNLOAD_SQUARE_DEG} square degrees, which is too much to "
                "download. Give a smaller one, or an extract as map.osm"
            )
        return self


class Traffic(Section):
    """The trips, for a map that brings none."""

    density: Literal["low", "medium", "high"] | float = key(
        "medium",
        "`low`, `medium`, `high` (200, 400, 600), or vehicles an hour per km of road. With "
        "`map.sumo_config` it is only what the predictor is told",
    )
    left_hand: bool = key(False, "Drive on the left, on a generated or an OpenStreetMap map")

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
        """The density as a number."""
        return DENSITIES[self.density] if isinstance(self.density, str) else self.density

    @property
    def level(self) -> int:
        """The nearest of the paper's three."""
        gaps = [abs(rate - self.vehicles_per_hour_km) for rate in DENSITIES.values()]
        return gaps.index(min(gaps))


class BaseStation(Section):
    """A gNB with one cell."""

    x_m: float | None = key(None, "In the net's frame", ge=-1e8, le=1e8)
    y_m: float | None = key(None, "In the net's frame", ge=-1e8, le=1e8)
    lon_deg: Longitude | None = key(None, "In place of `x_m`")
    lat_deg: Latitude | None = key(None, "In place of `y_m`")
    height_m: float = key(5.0, "Of the antenna", ge=1, le=300)
    azimuth_deg: float | None = key(
        None, "Where a sector antenna points, clockwise from north (the y axis)", ge=-360, le=360
    )
    tilt_deg: float | None = key(None, "Downwards; by default 0", ge=-90, le=90)
    beamwidth_deg: float | None = key(
        None, "Horizontal, at half power; by default 65 with an azimuth, else 360", ge=5, le=360
    )
    gain_dbi: float | None = key(
        None, "At the peak; by default 8 for a sector, else 0", ge=-20, le=30
    )
    off_at_s: float | None = key(
        None, "SUMO's time at which it goes off. No model or controller is told", ge=0, le=1e9
    )

    @model_validator(mode="after")
    def _has_one_position(self) -> "BaseStation":
        given = [value is not None for value in (self.x_m, self.y_m, self.lon_deg, self.lat_deg)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise ValueError("give either x_m and y_m, or lon_deg and lat_deg")
        return self

    @model_validator(mode="after")
    def _points_somewhere(self) -> "BaseStation":
        if self.azimuth_deg is None and (self.beamwidth_deg or 360) < 360:
            raise ValueError("a beamwidth_deg under 360 makes a sector. Give its azimuth_deg")
        return self

    @property
    def antenna(self) -> Antenna | None:
        """None if it is isotropic. A sector's defaults are those of TR 38.901."""
        if {self.azimuth_deg, self.tilt_deg, self.beamwidth_deg, self.gain_dbi} == {None}:
            return None
        beamwidth_deg = self.beamwidth_deg or (360.0 if self.azimuth_deg is None else 65.0)
        usual_gain_dbi = 8.0 if beamwidth_deg < 360 else 0.0
        gain_dbi = usual_gain_dbi if self.gain_dbi is None else self.gain_dbi
        return Antenna(self.azimuth_deg or 0.0, self.tilt_deg or 0.0, beamwidth_deg, gain_dbi)


class Ns3Object(Section):
    """An ns-3 type, with attributes."""

    type_id: str = Field(description="Its ns-3 TypeId")
    attributes: Attributes = key({}, "By name")


class Application(Ns3Object):
    """An ns-3 application, and the stations that run it."""

    ids: Annotated[list[str], Field(min_length=1)] | None = key(None, "Only on these stations")
    ratio: float = key(1.0, "Only on this share of them, spread evenly", gt=0, le=1)
    start_spread_s: float = key(
        0.0,
        "Each station's starts later by a random time up to this; give its interval",
        ge=0,
        le=3600,
    )


class Applications(Section):
    """By kind of station."""

    vehicles: list[Application] = key([], "ns-3 applications for each vehicle", max_length=64)
    base_stations: list[Application] = key([], "For each base station", max_length=64)
    cloud: list[Application] = key([], "For the cloud's node", max_length=64)


class Channel(Section):
    """Propagation."""

    frequency_hz: float = key(4e9, "For both carriers", ge=5e8, le=1e10)
    loss_model: str = key(GEMV, f"`{STREET}`, or the TypeId of any other loss model")
    attributes: Attributes = key({}, 'That model\'s attributes, as `{"SingleInteractions": true}`')
    extra_loss: list[Ns3Object] = key([], "Further loss models, chained after it in this order")
    radio_map: str | None = key(
        None, "A radio map, as from `cosim coverage`, which gives the links to base stations"
    )

    @property
    def is_ours_alone(self) -> bool:
        """Whether no module of the user's can bear on a link's strength."""
        return self.loss_model in (GEMV, STREET) and not self.extra_loss


class Network(Section):
    """The radios and the backhaul."""

    fidelity: Literal["packet", "link"] = key(
        "packet", "`link` delivers control at once and without loss, and has no service"
    )
    v2v_radio: str = key(
        NR_SIDELINK,
        "The radio between vehicles: a name that `cosim plugins` lists, or the TypeId of an "
        "`ns3::V2vRadio` from `modules`",
    )
    vehicle_power_dbm: PowerDbm = key(23.0, "On the sidelink and the uplink")
    base_station_power_dbm: PowerDbm = key(24.0, "Over the whole carrier")
    backhaul_ms: float = key(2.0, "Base station to cloud, one way", ge=0, le=500)
    attributes: Attributes = key(
        {}, 'Any ns-3 defaults, as `{"ns3::SidelinkNetDevice::DataWindow": "10ms"}`'
    )
    setup: str | None = key(
        None, "A Python hook: `file.py`, `file.py:function` or `module:function`"
    )

    @field_validator("v2v_radio")
    @classmethod
    def _names_a_radio(cls, radio: str) -> str:
        if radio not in (radios := registry().v2v_radios) and "::" not in radio:
            raise ValueError(
                f"{radio!r} is no radio. Give {', '.join(radios)}, or a TypeId as in ns3::MyRadio"
            )
        return radio

    @property
    def declared_radio(self) -> V2vRadio:
        """As its plug-in declares it, or as its TypeId alone."""
        return registry().v2v_radios.get(self.v2v_radio) or V2vRadio(self.v2v_radio, self.v2v_radio)

    @field_validator("setup")
    @classmethod
    def _names_a_function(cls, setup: str | None) -> str | None:
        if setup is not None and not is_reference(setup):
            raise ValueError("give a file as in hook.py:setup, or package.module:function")
        return setup


class Service(Section):
    """The packets between each vehicle and the cloud."""

    packet_bytes: int = key(300, "UDP payload", ge=1, le=8000)
    uplink_hz: RateHz = key(10.0, "Packets a second from each vehicle; 0 for none")
    downlink_hz: RateHz = key(2.0, "Packets a second to each vehicle; 0 for none")
    stream_ratio: float = key(
        0.0, "The share of vehicles that also stream to the cloud", ge=0, le=1
    )
    stream_bps: float = key(2e6, "The payload of one stream", ge=1e3, le=1e8)
    stream_packet_bytes: int = key(1200, "UDP payload of a stream", ge=100, le=8000)

    @field_validator("uplink_hz", "downlink_hz")
    @classmethod
    def _is_off_or_usable(cls, rate_hz: float) -> float:
        if 0 < rate_hz < 0.001:
            raise ValueError("give 0 for no traffic, or at least 0.001")
        return rate_hz


class Controller(Section):
    """The method, and the rules by which its paths are scored."""

    method: str = key(
        "rope",
        "A name that `cosim plugins` lists, such as `rope`, `rope-plus`, `reactive` or `direct`; "
        "or `file.py:Class` or `module:Class`",
    )
    options: dict[str, JsonValue] = key({}, "Keyword arguments for the controller's class")
    predictor: Predictor = key("capnet", "What infers a link's strength")
    motion: Literal["moda-style", "constant-acceleration", "constant-velocity"] = key(
        "moda-style", "What predicts where a vehicle will be"
    )
    solver: Solver = key("tora", "The published heuristic, or the optimum")
    rss_threshold_dbm: float = key(
        -80.0, "For warning, routing, checking and scoring", ge=-95, le=-20
    )
    hop_limit: int = key(6, "A path has fewer hops than this", ge=2, le=16)
    model: str | None = key(None, "A folder from `cosim train`, in place of the cache's")

    @field_validator("method")
    @classmethod
    def _names_a_controller(cls, method: str) -> str:
        if method not in (methods := registry().methods) and not is_reference(method):
            raise ValueError(
                f"{method!r} is no method. Give {', '.join(methods)}, a file as in mine.py:Class, "
                "or package.module:Class. For a plug-in's, install its package"
            )
        return method

    @property
    def declared(self) -> Method:
        """As its plug-in declares it. Of a class that is named directly, nothing is assumed."""
        return registry().methods.get(self.method) or Method(self.method, self.method)

    @property
    def parameters(self) -> Parameters:
        """Those rules."""
        return Parameters(
            threshold_dbm=self.rss_threshold_dbm, hop_limit=self.hop_limit, solver=self.solver
        )


class Training(Section):
    """How much goes into a model."""

    own_traffic: bool = key(
        False, "Train only at this density and warm-up: for a map that is large, or jams at `high`"
    )
    duration_s: int = key(150, "Traffic sampled on each training seed", ge=1, le=3600)
    steps: int = key(12_000, "Batches for the V2V net; the others get fewer", ge=1, le=10_000_000)


class PcapLimits(Section):
    """The part of the packets that is captured."""

    from_s: float | None = key(None, "Capture from this time", ge=0, le=1e9)
    to_s: float | None = key(None, "Capture until this time", ge=0, le=1e9)
    vehicles: Annotated[list[str], Field(min_length=1)] | None = key(
        None, "Only frames from, to or relayed by these"
    )
    kinds: Annotated[list[str], Field(min_length=1)] | None = key(
        None, 'Only these, as `["lcm", "link_report"]`'
    )
    packet_bytes: int | None = key(None, "Keep this much of each IP packet", ge=29, le=65535)

    @model_validator(mode="after")
    def _is_in_order(self) -> "PcapLimits":
        if self.to_s is not None and self.to_s <= (self.from_s or 0):
            raise ValueError("give a to_s that is after from_s")
        return self


class Trace(Section):
    """What a run writes."""

    message_kinds: dict[str, Annotated[int, Field(ge=1, le=65535)]] = key(
        {},
        'Names for applications\' packets in place of `other`, each with its port: `{"cam": 9000}`',
        max_length=100,
    )
    pcap: bool = key(False, "Write `packets.pcapng`")
    pcap_limits: PcapLimits = PcapLimits()
    links: bool = key(False, "Write `links.parquet`")
    topology: bool = key(True, "Write `topology.parquet`")
    report: bool = key(True, "Write `report.html`")
    sources: list[str] = key([], "Trace sources for `sources.parquet`, each as `ns3::Type::Source`")

    @property
    def kinds_by_code(self) -> dict[int, MessageKind]:
        """Every kind of message that the run knows."""
        return registry().list_kinds(self.message_kinds)

    @field_validator("message_kinds")
    @classmethod
    def _are_new(cls, ports: dict[str, int]) -> dict[str, int]:
        taken = [kind for kind in registry().list_kinds({}).values() if kind.code is not None]
        for name, port in ports.items():
            if not NAME.fullmatch(name):
                raise ValueError(f"{name!r} is no name: {NAME_RULE}")
            for kind in taken:
                if name == kind.name or port == kind.port:
                    shared = "name" if name == kind.name else "port"
                    raise ValueError(
                        f"{name}: the kind {kind.name} has that {shared}. Give another"
                    )
            taken.append(MessageKind(name, port))
        return ports

    @field_validator("pcap_limits")
    @classmethod
    def _name_known_kinds(cls, limits: PcapLimits, known: ValidationInfo) -> PcapLimits:
        kinds = registry().list_kinds(known.data.get("message_kinds", {}))
        names = [kind.name for kind in kinds.values()]
        for name in limits.kinds or ():
            if name not in names:
                raise ValueError(f"kinds: {name!r} is no kind. Give any of {', '.join(names)}")
        return limits

    @model_validator(mode="after")
    def _limits_a_capture(self) -> "Trace":
        if self.pcap_limits != PcapLimits() and not self.pcap:
            raise ValueError("pcap_limits is given, and pcap is false. Set trace.pcap to true")
        return self


class Scenario(Section):
    """One run of rope-cosim."""

    json_schema: str | None = key(None, "For editors; not read", alias="$schema", exclude=True)
    format_version: int = key(FORMAT_VERSION, "Of the scenario format", ge=1)
    description: str = key("", "Free text")
    seed: int = key(
        1, "For the trips, SUMO, the channel and the radios", ge=0, lt=FIRST_TRAINING_SEED
    )
    warmup_s: float = key(
        300.0, "Whole seconds from SUMO's begin to the record's", ge=0, le=1e6, multiple_of=1
    )
    duration_s: float = key(60.0, "Whole seconds recorded", ge=1, le=1e6, multiple_of=1)
    stall_timeout_s: float = key(
        60.0, "A process that gives no answer for so long has stalled", ge=1
    )
    map: Map = Map()
    traffic: Traffic = Traffic()
    base_stations: Annotated[list[BaseStation], Field(max_length=1000)] | None = key(
        None,
        "By default four, at the junction nearest the middle of each quarter; `[]` for none",
    )
    channel: Channel = Channel()
    network: Network = Network()
    service: Service = Service()
    controller: Controller = Controller()
    training: Training = Training()
    trace: Trace = Trace()
    modules: list[str] = key([], "Folders of ns-3 modules to build and load")
    applications: Applications = Applications()

    @property
    def module_folders(self) -> list[str]:
        """The ns-3 modules to build: the scenario's, then its radio's."""
        of_radio = self.network.declared_radio.module
        return [*self.modules, *([str(of_radio)] if of_radio else [])]

    @property
    def antennas(self) -> dict[int, Antenna]:
        """By the number of each base station that is not isotropic."""
        stations = enumerate(self.base_stations or [])
        return {number: station.antenna for number, station in stations if station.antenna}

    @property
    def touches_nodes(self) -> bool:
        """Whether anything is added to, or read from, ns-3's nodes."""
        return bool(self.applications != Applications() or self.trace.sources or self.network.setup)

    @property
    def is_extended(self) -> bool:
        """Whether it may name any type of ns-3."""
        has_other_radio = self.network.v2v_radio != NR_SIDELINK
        return bool(
            self.touches_nodes or self.modules or self.network.attributes or has_other_radio
        )

    @property
    def can_act_on_traffic(self) -> bool:
        """Whether any code but ours takes part, which may give SUMO commands."""
        return bool(
            self.controller.declared.acts_on_traffic or self.touches_nodes or self.module_folders
        )

    @field_validator("format_version")
    @classmethod
    def _is_known(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError(f"this release reads up to {FORMAT_VERSION}. Upgrade rope-cosim")
        return version

    @field_validator("controller")
    @classmethod
    def _suits_the_fidelity(cls, controller: Controller, known: ValidationInfo) -> Controller:
        network = known.data.get("network")
        needed = controller.declared.fidelity
        if needed and network and network.fidelity != needed:
            raise ValueError(
                f"{controller.method} works at {needed} level only. Set network.fidelity to "
                f"{needed}"
            )
        return controller

    @field_validator("applications")
    @classmethod
    def _have_radios(cls, applications: Applications, known: ValidationInfo) -> Applications:
        network = known.data.get("network")
        if applications != Applications() and network and network.fidelity != "packet":
            raise ValueError("they need radios. Set network.fidelity to packet")
        return applications
