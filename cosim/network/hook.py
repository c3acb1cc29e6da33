"""What a scenario's set-up hook is given. docs/how-to/extending.md describes each member."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.network import native


@dataclass(frozen=True)
class World:
    """The ns-3 objects of a run, before its first vehicle."""

    base_stations: list[Any]
    cloud: Any
    loss_model: Any
    sidelink: Any
    uu: Any
    folder: Path
    on_vehicle: Callable[[Callable[[str, Any], None]], None]
    on_end: Callable[[Callable[[], None]], None]
    roadside_units: list[Any]
    on_leave: Callable[[Callable[[str, Any], None]], None]

    @property
    def ns(self) -> Any:
        """The namespace `ns3`, through cppyy."""
        return native.interpreter().gbl.ns3

    def include(self, header: str) -> None:
        """Makes a header's types known to `ns`."""
        native.interpreter().include(header)
