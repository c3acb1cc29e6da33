"""`oracle`: the ceiling. It runs beside the scorer, since no controller may see the truth."""

import numpy as np

from cosim.base.stations import NOBODY, Route
from cosim.network.scene import Scene
from cosim.plugins.relay.scoring import measure_connectivity, parameters_of
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths
from pyrope.topology import pairs_within


def find_strongest_paths(scene: Scene) -> list[Route]:
    """The strongest qualified path at this instant, with the random term known."""
    parameters = parameters_of(scene)
    vehicles, count = scene.vehicles, len(scene.vehicles)
    cells = scene.associate(vehicles)[0]
    (served,) = np.nonzero(cells != NOBODY)
    near, far = pairs_within(scene.motion().position_m, parameters.v2v_range_m)
    first, second = np.append(near, served), np.append(far, np.full(len(served), count))
    ends = vehicles[first], np.append(vehicles[far], cells[served])
    links = scene.measure(*ends)
    lasts = measure_connectivity(scene, *ends) > parameters.min_connectivity
    kept = (links.rss_dbm > parameters.threshold_dbm) & lasts
    margins_db = links.rss_dbm[kept] - parameters.threshold_dbm
    graph = LinkGraph.undirected(count + 1, first[kept], second[kept], margins_db)
    ranked = rank_paths(
        graph, range(count), count, count=1, hop_limit=parameters.hop_limit, solver="exact"
    )
    ways = (paths[0].nodes[:-1] if paths else [node] for node, paths in ranked.items())
    return [[*vehicles[way].tolist(), int(cells[way[-1]])] for way in ways]
