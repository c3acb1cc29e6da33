"""Scores paths and lists links on the true channel. Nothing here reaches the controller."""

from collections.abc import Callable
from itertools import islice, pairwise
from typing import Any

import numpy as np

from cosim.controllers.messages import CheckRound
from cosim.network.scene import Scene
from cosim.stations import CLOUD, FIRST_BASE_STATION, Route
from cosim.units import NS_PER_S
from pyrope.motion import connectivity


def score_paths(scene: Scene, paths: list[Route]) -> dict[str, Any]:
    """A path with a station that is gone, or a link with no signal, is no path: it scores NaN."""
    parameters = scene.scenario.controller.parameters
    stations = {*scene.vehicles.tolist(), *scene.base_stations.tolist()}
    whole = [row for row, path in enumerate(paths) if stations.issuperset(path)]
    ends = np.array([link for row in whole for link in pairwise(paths[row])], np.int64)
    links = scene.measure(*ends.reshape(-1, 2).T)
    hops = np.array([len(path) - 1 for path in paths], np.int64)

    def weakest(values: np.ndarray) -> np.ndarray:
        result = np.full(len(paths), np.nan)
        result[whole] = np.minimum.reduceat(values, np.cumsum(hops[whole]) - hops[whole])
        return result

    strength_dbm = weakest(links.rss_dbm)
    lasting = weakest(connectivity(links.duration_s, parameters.cycle_s))
    qualified = (strength_dbm > parameters.threshold_dbm) & (lasting > parameters.min_connectivity)
    each_dbm = iter(links.rss_dbm.tolist())
    link_dbm = {row: list(islice(each_dbm, hops[row])) for row in whole}
    return {
        "link_dbm": [
            [] if np.isnan(dbm) else link_dbm[row] for row, dbm in enumerate(strength_dbm)
        ],
        "strength_dbm": strength_dbm,
        "connectivity": lasting,
        "hops": hops,
        "qualified": qualified & (hops < parameters.hop_limit),
        **dict(
            zip(("direct_station", "direct_dbm", "direct_class"), scene.associate(), strict=True)
        ),
    }


def find_sound_links(
    scene: Scene, checks: CheckRound, cell_of: Callable[[int], int]
) -> dict[tuple[int, int], tuple[float, float]]:
    """The strength and connectivity of each link in the round that would pass its check now."""
    parameters = scene.scenario.controller.parameters
    stations = {*scene.vehicles.tolist(), *scene.base_stations.tolist()}
    links = sorted({link for route in checks.routes.values() for link in pairwise(route)})
    ends = {(a, b): (a, cell_of(a) if b == CLOUD else b) for a, b in links if a in stations}
    ends = {link: own for link, own in ends.items() if own[1] in stations}
    measured = scene.measure(*np.array(list(ends.values()), np.int64).reshape(-1, 2).T)
    lead_s = (checks.switchover_ns - scene.now_ns) / NS_PER_S
    lasting = connectivity(measured.duration_s - lead_s, parameters.cycle_s)
    return {
        link: (rss_dbm, share)
        for link, rss_dbm, share in zip(ends, measured.rss_dbm, lasting, strict=True)
        if rss_dbm > parameters.threshold_dbm and share > parameters.min_connectivity
    }


def list_links(scene: Scene) -> dict[str, np.ndarray]:
    """Every link that has a signal, once. A base station is the sender of its links."""
    first, second = np.triu_indices(len(scene.vehicles), k=1)
    served, cells = scene.all_v2i_pairs()
    receivers = np.concatenate([served, scene.vehicles[second]])
    senders = np.concatenate([cells, scene.vehicles[first]])
    links = scene.measure(receivers, senders)
    columns = {"tx": senders, "rx": receivers, "is_v2i": senders >= FIRST_BASE_STATION}
    heard = ~np.isnan(links.rss_dbm)
    return {name: column[heard] for name, column in (columns | links._asdict()).items()}
