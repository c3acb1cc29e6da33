"""Every scenario key, with its default and its range."""

import re
from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    JsonValue,
    ValidationInfo,
    field_validator,
    model_validator,
)

from cosim.scenario.antenna import Antenna
from cosim.scenario.application_keys import Applications
from cosim.scenario.broadcast_keys import Beacons, Reception
from cosim.scenario.error_keys import Errors
from cosim.scenario.map_keys import Map
from cosim.scenario.mast_keys import BaseStation, RoadsideUnit
from cosim.scenario.ns3_keys import Attributes, Ns3Object
from cosim.scenario.parameters import Parameters, Solver
from cosim.scenario.plugin_checks import NAME, NAME_RULE
from cosim.scenario.plugins import MessageKind, Method, V2vRadio
from cosim.scenario.registry import registry
from cosim.scenario.section import Section, key, require_usable_rate
from cosim.scenario.user_code import is_reference

FORMAT_VERSION = 2
FIRST_TRAINING_SEED = 2_000_000_000  # No run may use one, so no run is scored on training traffic
DENSITIES = {"low": 200.0, "medium": 400.0, "high": 600.0}  # Vehicles an hour per km of road
PATH_KEYS = ("map.osm", "map.sumo_config", "map.buildings", "channel.radio_map", "controller.model")
CODE_KEYS = ("controller.method", "network.setup")
GEMV = "ns3::GemvPropagationLossModel"
STREET = "ns3::StreetPropagationLossModel"
OPEN_ROAD = "ns3::OpenRoadPropagationLossModel"
NR_SIDELINK = "nr-sidelink"
ROUTING_HELPERS = {"none": None, "aodv": "ns3::AodvHelper", "olsr": "ns3::OlsrHelper"}

Predictor = Literal["capnet", "knn", "tree"]
RateHz = Annotated[float, Field(ge=0, le=2000)]
PowerDbm = Annotated[float, Field(ge=-20, le=60)]


class Traffic(Section):
    """The vehicles."""

    density: Literal["low", "medium", "high"] | float = key(
        "medium",
        "`low`, `medium`, `high` (200, 400, 600), or vehicles an hour per km of road. With "
        "`map.sumo_config` it is only what the predictor is told",
    )
    left_hand: bool = key(False, "Drive on the left, on a generated or an OpenStreetMap map")
    equipped_ratio: float = key(
        1.0, "The chance that a vehicle has radios. The rest drive and block links", ge=0, le=1
    )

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


class Channel(Section):
    """Propagation."""

    frequency_hz: float = key(4e9, "Of the cells", ge=5e8, le=1e10)
    sidelink_frequency_hz: float = key(5.9e9, "Of the V2V radio", ge=5e8, le=1e10)
    loss_model: str = key(
        STREET,
        f"Or `{OPEN_ROAD}`, `{GEMV}`, or the TypeId of any other loss model. Left out, it is "
        "GEMV² if an attribute that only GEMV² has is given",
    )
    attributes: Attributes = key({}, 'That model\'s attributes, as `{"CornerLoss": 30}`')
    extra_loss: list[Ns3Object] = key([], "Further loss models, chained after it in this order")
    radio_map: str | None = key(
        None, "A radio map, as from `cosim coverage`, which gives the links to base stations"
    )

    @property
    def is_ours_alone(self) -> bool:
        """Whether no module of the user's can bear on a link's strength."""
        return self.loss_model in (GEMV, STREET, OPEN_ROAD) and not self.extra_loss

    @property
    def of_sidelink(self) -> "Channel | None":
        """The channel of the V2V radio, if that has a frequency of its own."""
        if self.sidelink_frequency_hz == self.frequency_hz:
            return None
        changes = {"frequency_hz": self.sidelink_frequency_hz, "radio_map": None}
        return self.model_copy(update=changes)


class Network(Section):
    """The radios and the backhaul."""

    fidelity: Literal["packet", "link"] = key(
        "packet", "`link` delivers control at once and without loss, and has no service"
    )
    v2v_radio: str = key(
        NR_SIDELINK,
        "The radio between vehicles: `nr-sidelink`, `802.11p`, another name that `cosim plugins` "
        "lists, or the TypeId of an `ns3::V2vRadio` from `modules`",
    )
    routing: str = key(
        "none",
        "What takes a unicast between vehicles and roadside units over several hops: `none`, "
        "`aodv`, `olsr`, or the class of an `ns3::Ipv4RoutingHelper`, as `ns3::DsdvHelper`",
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
    reuse_nodes: bool | None = key(
        None,
        "Whether a vehicle that enters may get the node of one that left. By default yes, but not "
        "with a hook, nor of a vehicle that ran a C++ application of yours. With `routing`, never",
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

    @field_validator("routing")
    @classmethod
    def _names_a_protocol(cls, routing: str) -> str:
        if routing.lower() in ROUTING_HELPERS:
            return routing.lower()
        if not re.fullmatch(r"(\w+::)+\w+", routing):
            raise ValueError(
                f"{routing!r} is no protocol. Give {', '.join(ROUTING_HELPERS)}, or a helper's "
                "class as in ns3::DsdvHelper"
            )
        return routing

    @property
    def routing_helper(self) -> str | None:
        """The name of its C++ class."""
        return ROUTING_HELPERS.get(self.routing, self.routing)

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
        return require_usable_rate(rate_hz)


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
    compute_ms: float = key(
        0.0,
        "Simulated time from each of the controller's turns until its orders leave",
        ge=0,
        le=1e4,
    )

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
        return registry().declared.get(self.method) or Method(self.method, self.method)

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
    steps: int = key(1400, "Batches for the V2V net; the others get fewer", ge=1, le=10_000_000)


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
    reception: Reception = Reception()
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
    roadside_units: list[RoadsideUnit] = key([], "Their ids are `rsu0`, `rsu1`, …", max_length=1000)
    beacons: Beacons | None = key(None, "`{}` turns them on, with their defaults")
    service: Service = Service()
    controller: Controller = Controller()
    errors: Errors = Errors()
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
    def has_beacons(self) -> bool:
        """Whether any station sends them."""
        of_vehicles = self.beacons and self.beacons.hz
        return bool(of_vehicles or any(unit.beacon_hz for unit in self.roadside_units))

    @property
    def may_broadcast(self) -> bool:
        """Whether anything but the relay layer may broadcast on the V2V radio."""
        of_users = self.applications.vehicles or self.applications.roadside_units
        is_possible = self.has_beacons or of_users or self.network.setup
        return bool(is_possible and self.network.fidelity == "packet")

    @property
    def touches_nodes(self) -> bool:
        """Whether anything is added to, or read from, ns-3's nodes."""
        is_hooked = self.network.setup or self.network.routing_helper
        return bool(self.applications != Applications() or self.trace.sources or is_hooked)

    @property
    def is_added_to(self) -> bool:
        """Whether ns-3 gets modules of the user's, or anything on its nodes."""
        return bool(self.touches_nodes or self.module_folders)

    def runs_own_code_on(self, *groups: str) -> bool:
        """Whether code of the user's may run on these kinds of station, and ask about the road."""
        listed = (each for group in groups for each in getattr(self.applications, group))
        has_own = self.network.setup or not all(application.is_stock for application in listed)
        return bool(has_own and self.network.fidelity == "packet")

    @property
    def is_extended(self) -> bool:
        """Whether it may name any type of ns-3."""
        has_other_radio = self.network.v2v_radio != NR_SIDELINK
        names_types = any(each.type_id for each in self.applications.by_key.values())
        is_hooked = self.network.setup or self.network.routing_helper
        on_nodes = names_types or self.trace.sources or is_hooked
        return bool(on_nodes or self.modules or self.network.attributes or has_other_radio)

    @property
    def can_act_on_traffic(self) -> bool:
        """Whether any code but ours takes part, which may give SUMO commands."""
        return self.controller.declared.acts_on_traffic or self.is_added_to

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

    @field_validator("applications", "beacons", "roadside_units")
    @classmethod
    def _have_radios(cls, given: Any, known: ValidationInfo) -> Any:
        network = known.data.get("network")
        is_used = given.hz if isinstance(given, Beacons) else given and given != Applications()
        if is_used and network and network.fidelity != "packet":
            raise ValueError("they need radios. Set network.fidelity to packet")
        return given

    @field_validator("applications")
    @classmethod
    def _have_stations(cls, applications: Applications, known: ValidationInfo) -> Applications:
        if applications.roadside_units and known.data.get("roadside_units") == []:
            raise ValueError("roadside_units: there is none. Place some under roadside_units")
        return applications
