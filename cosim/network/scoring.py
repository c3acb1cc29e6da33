"""Scores paths and lists links on the true channel. No score reaches the controller."""

import math
from collections.abc import Callable, Collection
from itertools import chain, islice, pairwise

import numpy as np

from cosim.base.arrays import Ints
from cosim.base.stations import CLOUD, NOBODY, Route
from cosim.base.units import NS_PER_S
from cosim.bridge.messages.network import LinkList, PathScores
from cosim.bridge.messages.orders import CheckRound
from cosim.network.motion import connectivity
from cosim.network.scene import Scene

SoundLinks = dict[tuple[int, int], tuple[float, float]]


def score_paths(scene: Scene, paths: list[Route]) -> PathScores:
    """A path with a station that is gone, or a link with no signal, is no path: it scores NaN."""
    parameters = scene.scenario.controller.parameters
    stations = {*scene.vehicles.tolist(), *scene.base_stations.tolist()}
    whole = [row for row, path in enumerate(paths) if stations.issuperset(path)]
    walked = chain.from_iterable(pairwise(paths[row]) for row in whole)
    ends = np.fromiter(chain.from_iterable(walked), np.int64)
    links = scene.measure(*ends.reshape(-1, 2).T)
    hops = np.array([len(path) - 1 for path in paths], np.int64)

    def weakest(values: np.ndarray) -> np.ndarray:
        result = np.full(len(paths), np.nan)
        result[whole] = np.minimum.reduceat(values, np.cumsum(hops[whole]) - hops[whole])
        return result

    strength_dbm = weakest(links.rss_dbm)
    lasting = weakest(connectivity(links.duration_s, parameters.cycle_s))
    qualified = (strength_dbm > parameters.threshold_dbm) & (lasting > parameters.min_connectivity)
    direct = scene.associate(scene.vehicles)
    each_dbm = iter(links.rss_dbm.tolist())
    link_dbm = {row: list(islice(each_dbm, len(paths[row]) - 1)) for row in whole}
    return PathScores(
        [[] if math.isnan(dbm) else link_dbm[row] for row, dbm in enumerate(strength_dbm.tolist())],
        strength_dbm,
        lasting,
        hops,
        qualified & (hops < parameters.hop_limit),
        *direct,
    )


def find_sound_links(
    scene: Scene,
    checks: CheckRound,
    of_senders: Collection[int],
    cells_of: Callable[[Ints], Ints],
    *,
    errs: bool = False,
) -> SoundLinks:
    """The strength and connectivity of each of their links that would pass its check now.

    With `errs` it is judged as the stations would judge it, and otherwise by the truth.
    """
    parameters = scene.scenario.controller.parameters
    stations = np.fromiter(chain.from_iterable(checks.routes.values()), np.int64)
    # No link starts at the cloud, so none leads from one route's end into the next.
    wanted = np.isin(stations[:-1], np.fromiter(of_senders, np.int64), kind="sort")
    links = np.unique(stations[:-1][wanted] << 32 | stations[1:][wanted])
    ends = np.column_stack([links >> 32, links & 0xFFFFFFFF])
    here = np.append(scene.vehicles, CLOUD)
    ends = ends[(here[here.searchsorted(ends)] == ends).all(axis=1)]
    senders, receivers = ends.T.copy()
    receivers[receivers == CLOUD] = cells_of(senders[receivers == CLOUD])
    served = receivers != NOBODY
    measured = scene.measure(senders[served], receivers[served], errs=errs)
    lead_s = (checks.switchover_ns - scene.now_ns) / NS_PER_S
    lasting = connectivity(measured.duration_s - lead_s, parameters.cycle_s)
    sound = (measured.rss_dbm > parameters.threshold_dbm) & (lasting > parameters.min_connectivity)
    values = zip(measured.rss_dbm[sound].tolist(), lasting[sound].tolist(), strict=True)
    return dict(zip(zip(*ends[served][sound].T.tolist(), strict=True), values, strict=True))


def list_links(scene: Scene) -> LinkList:
    """Every link that has a signal, once. A base station is the sender of its links."""
    first, second = np.triu_indices(len(scene.vehicles), k=1)
    served, cells = scene.v2i_pairs(scene.vehicles)
    receivers = np.concatenate([served, scene.vehicles[second]])
    senders = np.concatenate([cells, scene.vehicles[first]])
    links = scene.measure(receivers, senders)
    columns = senders, receivers, links.mean_dbm, links.rss_dbm, links.link_class, links.distance_m
    heard = ~np.isnan(links.rss_dbm)
    return LinkList(*(column[heard] for column in columns))
