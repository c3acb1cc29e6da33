"""The rules by which every method's paths are scored. The defaults are those of ROPE's paper."""

from dataclasses import dataclass

RELAY_BELOW_DBM = -78.0
"""The strength of its cell below which a vehicle looks for a relay by itself."""


@dataclass(frozen=True)
class Parameters:
    """What a path must meet to qualify, and how often paths are scored."""

    cycle_s: float = 1.0
    v2i_range_m: float = 400.0
    v2v_range_m: float = 300.0
    threshold_dbm: float = -80.0
    max_strength_dbm: float = -10.0
    min_connectivity: float = 0.999
    hop_limit: int = 6
    """A path must have fewer hops than this."""
    solver: str = "tora"
