"""What a package declares to add to rope-cosim. docs/plugins.md shows how.

Every process of a run imports every plug-in. So where a declaration takes code, it also takes
`"package.module:name"`, which is imported only when it is needed.
"""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from cosim.scenario.keys import Scenario

Code = str | Callable[..., Any]
Role = Literal["service", "beacon", "application", "control"]


def resolve(code: Code) -> Any:
    return pkgutil.resolve_name(code) if isinstance(code, str) else code


@dataclass(frozen=True)
class Method:
    """A controller, under a name that `controller.method` can take."""

    name: str
    controller: Code
    """Its class, which has a method `start(cloud)`."""
    fidelity: Literal["packet", "link"] | None = None
    """The only one at which it makes sense, if any."""
    reasons: Mapping[str, str] = field(default_factory=dict)
    """Its words for `chosen_by`, each with the report's ending to "It uses …"."""
    acts_on_traffic: bool = True
    """False promises that it never calls `set_speed` or `reroute`, and lets SUMO run ahead."""
    needs_model: bool | None = None
    """None asks the class, which takes a process's start."""
    ignores: Sequence[str] = ()
    """Keys that do nothing for it, as `"controller.solver"`, which a scenario may then not set."""
    true_paths: Code | None = None
    """For a ceiling at link level: picks the paths on the true channel. Not public."""


def is_listed(method: Method) -> bool:
    """False for one whose name is its class's `module:Class`, which only declares the rest."""
    return method.name != method.controller


@dataclass(frozen=True)
class MessageKind:
    """A name for packets in the tables, `cosim trace` and Wireshark, in place of `other`."""

    name: str
    port: int | None
    """Their destination port. An application's kind takes TCP and the replies too."""
    role: Role = "application"
    """An `application`'s count in the summary's `applications` and `broadcasts`, and `control`
    counts as overhead."""
    first_bytes: Sequence[int] = ()
    """If kinds share a UDP port: the values of the payload's first byte that mean this one."""
    code: int | None = None
    """Its number in a capture. Leave it out: ours alone are fixed."""


@dataclass(frozen=True)
class Headline:
    """A figure of the summary that `cosim run` prints and the report shows."""

    title: str
    figure: str
    """As `group.name`."""
    form: str | Callable[[dict[str, Any]], str] = "{:g}"
    """A format for the value, or a function of the whole group. Empty text leaves it out."""
    meaning: str = ""
    """What the report says under the title."""
    needs_packets: bool = False
    """Leave it out at link level."""


@dataclass(frozen=True)
class Table:
    """`NAME.parquet` in the run folder, with its part of the summary."""

    name: str
    columns: Mapping[str, object]
    """Each is `float`, `"float32"`, `int`, `bool`, `str`, `list[float]` or `list[str]`."""
    is_wanted: "Callable[[Scenario], object] | None" = None
    """Given the scenario's keys as attributes. Without it, every run has the table."""
    from_switchover: Code | None = None
    """From a `Switchover` to its rows: a list of dicts, or a dict of columns. Without it, the
    controller adds rows with `cloud.record`."""
    summarise: Code | None = None
    """From the `Run` to `{group: {name: number}}`, for `summary.json` and a sweep's table."""
    headlines: Sequence[Headline] = ()
    if_absent: str = "Run it again"
    """The cure that a reader is told if a run lacks the table."""


@dataclass(frozen=True)
class V2vRadio:
    """A radio between vehicles, under a name that `network.v2v_radio` can take."""

    name: str
    type_id: str
    """That of a subclass of `ns3::V2vRadio`."""
    module: Path | None = None
    """The folder of the ns-3 module that has it, which is built when the radio is chosen."""


@dataclass(frozen=True)
class ControlPlane:
    """The protocol that carries every controller's reports and orders at packet level."""

    type_id: str
    """That of a subclass of `ns3::ControlPlane`."""
    module: str
    """The installed ns-3 module that has it."""
    attributes: "Callable[[Scenario], Mapping[str, float | str]]"
    """The ns-3 defaults that follow from a scenario's keys. A user cannot set these."""


@dataclass(frozen=True)
class Models:
    """Where a controller with `needs_model` gets its predictors."""

    prepare: Code
    """From the scenario, its deployment and a `Progress` to a `PreparedModel`."""
    load: Code
    """From the keys under `controller` and that model's folder to `cloud.known.models`."""


@dataclass(frozen=True, kw_only=True)
class Plugin:
    """All that a package adds. An entry point in the group `cosim.plugins` names it."""

    methods: Sequence[Method] = ()
    message_kinds: Sequence[MessageKind] = ()
    dissectors: Sequence[Path] = ()
    """Lua files that decode those messages in Wireshark."""
    tables: Sequence[Table] = ()
    v2v_radios: Sequence[V2vRadio] = ()
    sweep_figures: Mapping[str, str] = field(default_factory=dict)
    """By the name that a sweep's `figures` takes: the module that draws them. Not public."""
    control_plane: ControlPlane | None = None
    """Not public."""
    models: Models | None = None
    """Not public."""
