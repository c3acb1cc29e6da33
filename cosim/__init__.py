"""V2X co-simulation: SUMO, ns-3 and a cloud controller on one clock.

Only the names exported here are public.
"""

from typing import TYPE_CHECKING, Any

from cosim.api import load, load_modules, run
from cosim.controllers.messages import Candidate, Decision
from cosim.errors import InputError, RunError
from cosim.stations import CLOUD

if TYPE_CHECKING:
    from cosim.controllers.cloud import Cloud

__all__ = [
    "CLOUD",
    "Candidate",
    "Cloud",
    "Decision",
    "InputError",
    "RunError",
    "load",
    "load_modules",
    "run",
]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `cosim --help` need not wait for NumPy."""
    if name == "Cloud":
        from cosim.controllers.cloud import Cloud

        return Cloud
    raise AttributeError(f"module 'cosim' has no attribute {name!r}")
