"""V2X co-simulation: SUMO, ns-3 and a cloud controller on one clock.

Only the names exported here are public.
"""

from cosim.api import load, run
from cosim.errors import InputError, RunError

__all__ = ["InputError", "RunError", "load", "run"]
