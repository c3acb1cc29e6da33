"""What a scenario's set-up hook is given. docs/extending.md describes each member."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cppyy

from cosim.network import native


@dataclass(frozen=True)
class SetupWorld:
    base_stations: list[Any]
    cloud: Any
    loss_model: Any
    sidelink: Any
    uu: Any
    folder: Path
    on_vehicle: Callable[[Callable[[str, Any], None]], None]
    on_end: Callable[[Callable[[], None]], None]

    @property
    def ns(self) -> Any:
        return native.ns

    def include(self, header: str) -> None:
        cppyy.include(header)
