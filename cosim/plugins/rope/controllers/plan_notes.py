"""Puts a plan of rope-plus into the run's tables."""

from itertools import pairwise

import numpy as np

from cosim.base.stations import CLOUD
from cosim.plugins.relay.messages import Candidate, Decision
from cosim.plugins.rope.cloud import RopeCloud
from pyrope.measured.links import Links
from pyrope.measured.prices import Way


def explain_plan(
    cloud: RopeCloud,
    switchover_ns: int,
    heard: list[int],
    links: Links,
    ways: list[Way],
) -> None:
    """Records the links above the threshold, and why each vehicle has its way."""
    count, threshold_dbm = len(heard), cloud.known.parameters.threshold_dbm
    sidelink_dbm, direct = links.sidelinks.at_switchover.mean_dbm, links.uplinks.at_switchover
    once = links.tails < links.heads
    ends = np.hstack([[links.tails[once], links.heads[once]], [range(count), [count] * count]])
    mean_dbm = np.append(sidelink_dbm[once], direct.mean_dbm)
    strong = mean_dbm > threshold_dbm
    stations = np.array([*heard, CLOUD])[ends[:, strong]]
    cloud.explain_topology(switchover_ns, stations, mean_dbm[strong], np.ones(strong.sum()))

    keys = links.tails * count + links.heads  # In rising order
    columns = ways, direct.mean_dbm.tolist(), direct.sigma_db.tolist()
    for way, direct_dbm, sigma_db in zip(*columns, strict=True):
        route = [*(heard[node] for node in way), CLOUD]
        warned = len(way) > 1 or direct_dbm - sigma_db <= threshold_dbm
        chosen_by = "path1" if len(way) > 1 else "fallback" if warned else "direct"
        decision = Decision(route, switchover_ns, chosen_by, warned, direct_dbm, sigma_db)
        if len(way) > 1:
            hops = keys.searchsorted([tail * count + head for tail, head in pairwise(way)])
            weakest_dbm = sidelink_dbm[hops].min(initial=direct.mean_dbm[way[-1]])
            decision.candidates = [Candidate(route, float(weakest_dbm))]
        cloud.explain(decision)
