"""The rows of ROPE's two tables at a switchover."""

from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from cosim.base.units import NS_PER_S
from cosim.bridge.wire import unpack
from cosim.plugins.relay.paths import RelaySwitchover
from cosim.plugins.rope.messages import Topology, TrueCheck


class RopeSwitchover(RelaySwitchover):
    """With the checks and the virtual topology."""

    @cached_property
    def checks(self) -> dict[int, TrueCheck]:
        """By path id: `is_sound`, `ordered_ns`, `due_ns` and `deadline_ns`."""
        return {check.path_id: check for check in unpack(self.observed["checks"], list[TrueCheck])}

    @cached_property
    def topology(self) -> Topology | None:
        """From `cloud.explain_topology`."""
        return unpack(self.notes["topology"][-1], Topology) if "topology" in self.notes else None


def list_candidates(switchover: RopeSwitchover) -> dict[str, Any]:
    listed = [each for decision in switchover.decisions for each in decision.candidates]
    if not listed:
        return {}
    path_ids = [candidate.path_id for candidate in listed]
    checks = [None if path_id is None else switchover.checks.get(path_id) for path_id in path_ids]
    return {
        "time_s": np.full(len(listed), switchover.time_s),
        "vehicle": switchover.names.of_column(np.array([each.route[0] for each in listed])),
        "rank": [n + 1 for each in switchover.decisions for n in range(len(each.candidates))],
        "path": switchover.names.of_routes([candidate.route for candidate in listed]),
        "path_id": path_ids,
        "predicted_dbm": [candidate.predicted_dbm for candidate in listed],
        "verdict": [candidate.verdict for candidate in listed],
        "measured_dbm": pa.array([each.measured_dbm for each in listed], pa.list_(pa.float64())),
        "sound": [check and check.is_sound for check in checks],
        "true_dbm": pa.array(
            [c.true_dbm if c else [] for c in checks], pa.list_(pa.float64()), from_pandas=True
        ),
        "link_faults": pa.array(
            [c.link_faults if c else [] for c in checks], pa.list_(pa.string())
        ),
        "ordered_s": [check and check.ordered_ns / NS_PER_S for check in checks],
        "due_s": [check and check.due_ns / NS_PER_S for check in checks],
        "deadline_s": [check and check.deadline_ns / NS_PER_S for check in checks],
    }


def list_links(switchover: RopeSwitchover) -> dict[str, Any]:
    if (topology := switchover.topology) is None:
        return {}
    a, b = map(switchover.names.of_column, topology.ends)
    return {
        "time_s": np.full(len(a), switchover.time_s),
        "a": a,
        "b": b,
        "predicted_dbm": topology.predicted_dbm,
        "connectivity": topology.connectivity,
    }
