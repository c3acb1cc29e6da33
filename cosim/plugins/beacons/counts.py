"""Makes the three tables' rows of the counts of a cycle."""

import numpy as np

from cosim.base.units import CYCLE_NS, NS_PER_S
from cosim.bridge.wire import unpack
from cosim.plugins.beacons.rows import BROADCAST_LINKS, BroadcastCounts
from cosim.results.columns import Columns, decode_rows
from cosim.results.switchover import Switchover


def list_reception(switchover: Switchover) -> Columns:
    return _list(switchover, "reception")


def list_freshness(switchover: Switchover) -> Columns:
    return _list(switchover, "freshness")


def list_channel_load(switchover: Switchover) -> Columns:
    columns = _list(switchover, "load")
    return columns | {"station": switchover.names.of_column(columns["station"])}


def _list(switchover: Switchover, part: str) -> Columns:
    """Their time is the cycle's start."""
    rows = getattr(unpack(switchover.observed["broadcast_counts"], BroadcastCounts), part)
    columns = decode_rows(rows, {"kind": switchover.kind_names, "link": list(BROADCAST_LINKS)})
    start_ns = round(switchover.time_s * NS_PER_S) - CYCLE_NS
    return columns | {"time_s": np.full(len(rows), start_ns / NS_PER_S)}
