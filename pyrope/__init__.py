"""ROPE as a library (Chang and Wang, arXiv:2503.23889), with no simulator and no clock.

Only the names exported here are public.
"""

from pyrope.routing.graph import Path
from pyrope.routing.networkx_paths import top_paths

__all__ = ["Path", "top_paths"]
