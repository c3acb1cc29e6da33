"""The method's parameters, with the paper's values."""

from dataclasses import dataclass
from typing import Literal

Solver = Literal["tora", "exact"]

DENSITY_LEVELS = 3
HISTORY_SAMPLES = 4  # T = 3 past samples and the current one
CHECK_LEADS_S = (0.1, 0.07, 0.04)  # How long before the switchover each path is checked
CHECK_TIMER_S = 0.03
OLDEST_MEASUREMENT_S = 0.3  # At the switchover. Ours: the paper has no packets to stagger


@dataclass(frozen=True)
class Parameters:
    """What a link must meet to enter the topology, and how paths are found."""

    cycle_s: float = 1.0
    v2i_range_m: float = 400.0
    v2v_range_m: float = 300.0
    threshold_dbm: float = -80.0
    max_strength_dbm: float = -10.0
    min_connectivity: float = 0.999
    hop_limit: int = 6
    """A path must have fewer hops than this."""
    solver: Solver = "tora"
