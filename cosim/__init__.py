"""V2X co-simulation: SUMO, ns-3 and a cloud controller on one clock.

Only the names exported here are public. docs/reference/api.md describes them.
"""

import importlib
from typing import TYPE_CHECKING, Any

# `run` is both a package and a function. Python binds a package's name when it is first imported,
# so that must happen before the function takes the name.
importlib.import_module("cosim.run")

from cosim.api import load, load_modules, run
from cosim.base.errors import InputError, RunError
from cosim.base.stations import CLOUD
from cosim.scenario.plugins import (
    Headline,
    LossModel,
    MessageKind,
    Method,
    Plugin,
    ReportPart,
    Table,
    UuRadio,
    V2vRadio,
)

if TYPE_CHECKING:
    from cosim.analysis.report.chart import Chart
    from cosim.analysis.run import Run
    from cosim.controllers.cloud import Cloud
    from cosim.network.applications.dispatcher import Message
    from cosim.network.applications.driver import Driver, LanePosition, VehicleAhead
    from cosim.network.applications.station import Sending, Station, Timer
    from cosim.network.applications.traffic_light import TrafficLight
    from cosim.network.applications.whereabouts import Detection
    from cosim.network.protocol import Protocol
    from cosim.plugins.relay.messages import Candidate, Decision
    from cosim.plugins.selection.sensed import Choice, Sensed
    from cosim.results.switchover import Switchover
    from cosim.scenario.section import Section, key

__all__ = [
    "CLOUD",
    "Candidate",
    "Chart",
    "Choice",
    "Cloud",
    "Decision",
    "Detection",
    "Driver",
    "Headline",
    "InputError",
    "LanePosition",
    "LossModel",
    "Message",
    "MessageKind",
    "Method",
    "Plugin",
    "Protocol",
    "ReportPart",
    "Run",
    "RunError",
    "Section",
    "Sending",
    "Sensed",
    "Station",
    "Switchover",
    "Table",
    "Timer",
    "TrafficLight",
    "UuRadio",
    "V2vRadio",
    "VehicleAhead",
    "key",
    "load",
    "load_modules",
    "run",
]

_SLOW_TO_IMPORT = {
    "Chart": "cosim.analysis.report.chart",
    "Cloud": "cosim.controllers.cloud",
    "Detection": "cosim.network.applications.whereabouts",
    "Driver": "cosim.network.applications.driver",
    "LanePosition": "cosim.network.applications.driver",
    "Message": "cosim.network.applications.dispatcher",
    "Sending": "cosim.network.applications.station",
    "Station": "cosim.network.applications.station",
    "Timer": "cosim.network.applications.station",
    "TrafficLight": "cosim.network.applications.traffic_light",
    "VehicleAhead": "cosim.network.applications.driver",
    "Candidate": "cosim.plugins.relay.messages",
    "Decision": "cosim.plugins.relay.messages",
    "Choice": "cosim.plugins.selection.sensed",
    "Sensed": "cosim.plugins.selection.sensed",
    "Protocol": "cosim.network.protocol",
    "Section": "cosim.scenario.section",
    "key": "cosim.scenario.section",
    "Run": "cosim.analysis.run",
    "Switchover": "cosim.results.switchover",
}


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `cosim --help` need not wait for NumPy."""
    if name in _SLOW_TO_IMPORT:
        return getattr(importlib.import_module(_SLOW_TO_IMPORT[name]), name)
    raise AttributeError(f"module 'cosim' has no attribute {name!r}")
