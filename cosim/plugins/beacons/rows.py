"""The counts as they come from ns-3."""

import numpy as np
from msgspec import Struct

from cosim.base.arrays import struct_of

# reception-rows.h
BROADCAST_LINKS = ("v2v", "v2i", "i2v", "i2i")
RECEPTION = struct_of(
    distance_m="u4",
    expected="u4",
    received="u4",
    collision="u4",
    half_duplex="u4",
    unsent="u4",
    kind="u1",
    link="u1",
)
FRESHNESS = struct_of(up_to_ms="f8", age_s="f8", gaps="u4", kind="u1", link="u1")
LOAD = struct_of(cbr="f8", station="u4")


class BroadcastCounts(Struct):
    """The rows of RECEPTION, FRESHNESS and LOAD for one cycle."""

    reception: np.ndarray
    freshness: np.ndarray
    load: np.ndarray
