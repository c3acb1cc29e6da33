"""Scores paths on the true channel. It shares no code with the methods that it scores."""

import math
from itertools import chain, islice, pairwise
from typing import cast

import numpy as np

from cosim.base.arrays import Floats, Ints
from cosim.base.stations import FIRST_BASE_STATION, Route
from cosim.network.scene import Scene
from cosim.plugins.relay.keys import RelayScenario
from cosim.plugins.relay.messages import PathScores
from cosim.plugins.relay.parameters import Parameters


def parameters_of(scene: Scene) -> Parameters:
    return cast(RelayScenario, scene.scenario).controller.parameters


def measure_connectivity(
    scene: Scene, vehicles: Ints, others: Ints, after_s: float = 0, *, errs: bool = False
) -> Floats:
    """The share of the cycle that starts so much later for which each link stays in range."""
    parameters = parameters_of(scene)
    range_m = np.where(others >= FIRST_BASE_STATION, parameters.v2i_range_m, parameters.v2v_range_m)
    duration_s = time_in_range_s(*scene.measure_offsets(vehicles, others, errs=errs), range_m)
    return np.minimum(1.0, (duration_s - after_s) / parameters.cycle_s)


def time_in_range_s(offset_m: Floats, velocity_mps: Floats, range_m: Floats) -> Floats:
    """The later root of |offset + velocity × t| = range, with both as B − A; 0 if out of range."""
    (x_m, y_m), (x_mps, y_mps) = offset_m.T, velocity_mps.T
    square = x_mps * x_mps + y_mps * y_mps
    half_linear = x_m * x_mps + y_m * y_mps
    slack = range_m**2 - (x_m * x_m + y_m * y_m)
    with np.errstate(divide="ignore", invalid="ignore"):
        root_s = (np.sqrt(half_linear**2 + square * slack) - half_linear) / square
    return np.where(slack < 0, 0.0, np.where(square == 0, np.inf, root_s))


def name_faults(strengths_dbm: Floats, lasting: Floats, parameters: Parameters) -> np.ndarray:
    """Why each link does not qualify, or empty text."""
    tests = {
        "no_signal": np.isnan(strengths_dbm),
        "weak": strengths_dbm <= parameters.threshold_dbm,
        "out_of_range": ~(lasting > parameters.min_connectivity),
    }
    return np.select(list(tests.values()), list(tests), "")


def score_paths(scene: Scene, paths: list[Route]) -> PathScores:
    """A path with a station that is gone, or a link with no signal, is no path: it scores NaN."""
    parameters = parameters_of(scene)
    stations = {*scene.vehicles.tolist(), *scene.base_stations.tolist()}
    whole = [row for row, path in enumerate(paths) if stations.issuperset(path)]
    walked = chain.from_iterable(pairwise(paths[row]) for row in whole)
    ends = np.fromiter(chain.from_iterable(walked), np.int64)
    tails, heads = ends.reshape(-1, 2).T
    links = scene.measure(tails, heads)
    hops = np.array([len(path) - 1 for path in paths], np.int64)

    def weakest(values: np.ndarray) -> np.ndarray:
        result = np.full(len(paths), np.nan)
        result[whole] = np.minimum.reduceat(values, np.cumsum(hops[whole]) - hops[whole])
        return result

    strength_dbm = weakest(links.rss_dbm)
    links_lasting = measure_connectivity(scene, tails, heads)
    lasting = weakest(links_lasting)
    qualified = (strength_dbm > parameters.threshold_dbm) & (lasting > parameters.min_connectivity)
    direct = scene.associate(scene.vehicles)
    each_dbm = iter(links.rss_dbm.tolist())
    link_dbm = {row: list(islice(each_dbm, len(paths[row]) - 1)) for row in whole}
    qualified &= hops < parameters.hop_limit
    firsts = dict(zip(whole, (np.cumsum(hops[whole]) - hops[whole]).tolist(), strict=True))
    faults: list[tuple[str | None, Route]] = [(None, [])] * len(paths)
    for row in np.flatnonzero(~qualified).tolist():
        path = paths[row]
        if row not in firsts:
            at = next(n for n, station in enumerate(path) if station not in stations)
            is_cell = at == len(path) - 1
            faults[row] = (
                ("no_cell", [path[at - 1]]) if is_cell else ("gone", path[at - 1 : at + 1])
            )
            continue
        of_path = slice(firsts[row], firsts[row] + hops[row])
        found = name_faults(links.rss_dbm[of_path], links_lasting[of_path], parameters)
        # NaN is the least to argmin. The weakest link is the one that the path's strength is of.
        at = int(np.argmin(np.where(found != "", links.rss_dbm[of_path], np.inf)))
        faults[row] = (str(found[at]), path[at : at + 2]) if found[at] else ("too_many_hops", [])
    return PathScores(
        [[] if math.isnan(dbm) else link_dbm[row] for row, dbm in enumerate(strength_dbm.tolist())],
        strength_dbm,
        lasting,
        hops,
        qualified,
        *direct,
        fault=[fault for fault, _ in faults],
        fault_link=[link for _, link in faults],
    )
