"""The surveys of link level: what packets would measure, read off the channel with its errors."""

import numpy as np

from cosim.base.arrays import Ints
from cosim.base.stations import FIRST_BASE_STATION
from cosim.network.scene import Scene
from cosim.plugins.relay.scoring import parameters_of
from cosim.plugins.rope.messages import MEASUREMENT

# As ns3::RopeSurveyor has them by default.
_WEAKEST_NEIGHBOUR_DBM, _WEAKEST_CELL_DBM = -86, -105


def measure_surroundings(scene: Scene, cells: Ints, lcms: Ints) -> np.ndarray:
    """The cells, and once each link with an end that broadcast LCMs, with one error each."""
    vehicles, others = scene.v2i_pairs(scene.vehicles)
    places = scene.motion().position_m @ [1, 1j]
    is_near = abs(places[:, None] - places) < parameters_of(scene).v2v_range_m
    is_listed = np.tri(len(places), k=-1, dtype=bool) | (lcms == 0)[:, None]
    hearers, senders = np.nonzero(is_near & is_listed & (lcms > 0))
    samples = np.append(np.ones(len(vehicles), int), lcms[senders])
    vehicles = np.append(vehicles, scene.vehicles[hearers])
    others = np.append(others, scene.vehicles[senders])
    is_cell = others >= FIRST_BASE_STATION
    is_serving = others == cells[scene.vehicles.searchsorted(vehicles)]
    weakest_dbm = np.where(is_cell, _WEAKEST_CELL_DBM, _WEAKEST_NEIGHBOUR_DBM)
    kept = is_serving | (scene.measure(vehicles, others).rss_dbm >= weakest_dbm)
    vehicles, others, is_cell = vehicles[kept], others[kept], is_cell[kept]
    rows = np.zeros(len(vehicles), MEASUREMENT)
    rows["time_ns"], rows["vehicle"], rows["is_serving"] = scene.now_ns, vehicles, is_serving[kept]
    rows["strength_dbm"] = scene.measure(vehicles, others, errs=True).rss_dbm
    rows["neighbour"] = np.where(is_cell, -1, others)
    rows["base_station"] = np.where(is_cell, others - FIRST_BASE_STATION, -1)
    rows["samples"] = samples[kept]
    return rows
