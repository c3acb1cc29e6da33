"""Early warning and the virtual topology, from predicted motion and inferred strength."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from pyrope.arrays import Bools, Floats, Ints
from pyrope.motion import Vehicles, connectivity, link_duration_s
from pyrope.parameters import Parameters
from pyrope.routing.graph import LinkGraph


class Strength(NamedTuple):
    """μ and σ of each link."""

    mean_dbm: Floats
    sigma_db: Floats


class StrengthModel(Protocol):
    """Infers link strength from `Vehicles.features` and the density level."""

    def infer_v2i(self, features: Floats, density_level: int) -> Strength:
        """Each vehicle's direct link."""

    def infer_v2v(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Strength:
        """The links between these rows of `features`."""

    def infer_v2v_means(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Floats:
        """Only μ of those links."""


class VirtualLinks(NamedTuple):
    """The links that are expected to qualify, each once."""

    first: Ints
    second: Ints
    mean_dbm: Floats
    connectivity: Floats
    duration_s: Floats


@dataclass(frozen=True)
class VirtualTopology:
    """Nodes 0 to n − 1 are the vehicles, and node n stands for all base stations."""

    links: VirtualLinks
    graph: LinkGraph
    direct: Strength
    warned: Bools

    @property
    def base_station(self) -> int:
        """The node that stands for them all."""
        return len(self.warned)


def build_topology(
    vehicles: Vehicles,
    base_stations_m: Floats,
    model: StrengthModel,
    density_level: int,
    parameters: Parameters,
    cells: Ints | None = None,
) -> VirtualTopology:
    """`cells` has each vehicle's base station. Where that is −1, any may serve it."""
    count = len(vehicles)
    features = vehicles.features()

    direct = model.infer_v2i(features, density_level)
    from_stations_m = vehicles.position_m[:, None] - base_stations_m
    of_vehicles = np.full((count, 1), -1) if cells is None else cells[:, None]
    may_serve = (of_vehicles < 0) | (of_vehicles == np.arange(len(base_stations_m)))
    is_near = np.linalg.norm(from_stations_m, axis=2) <= parameters.v2i_range_m
    covered = (is_near & may_serve).any(axis=1)
    warned = (direct.mean_dbm - direct.sigma_db <= parameters.threshold_dbm) | ~covered
    direct_duration_s = link_duration_s(
        from_stations_m, vehicles.velocity_mps[:, None], parameters.v2i_range_m
    ).max(axis=1, where=may_serve, initial=0)

    first, second = pairs_within(vehicles.position_m, parameters.v2v_range_m)
    pair_dbm = model.infer_v2v_means(features, first, second, density_level)
    strong = pair_dbm > parameters.threshold_dbm
    first, second, pair_dbm = first[strong], second[strong], pair_dbm[strong]
    pair_duration_s = link_duration_s(
        vehicles.position_m[second] - vehicles.position_m[first],
        vehicles.velocity_mps[second] - vehicles.velocity_mps[first],
        parameters.v2v_range_m,
    )

    mean_dbm = np.concatenate([direct.mean_dbm, pair_dbm])
    duration_s = np.concatenate([direct_duration_s, pair_duration_s])
    lasting = connectivity(duration_s, parameters.cycle_s)
    kept = (mean_dbm > parameters.threshold_dbm) & (lasting > parameters.min_connectivity)
    links = VirtualLinks(
        np.concatenate([np.arange(count), first])[kept],
        np.concatenate([np.full(count, count), second])[kept],
        mean_dbm[kept],
        lasting[kept],
        duration_s[kept],
    )
    strengths = normalised_strength(links.mean_dbm, parameters)
    graph = LinkGraph.undirected(count + 1, links.first, links.second, strengths)
    return VirtualTopology(links, graph, direct, warned)


def normalised_strength(mean_dbm: Floats, parameters: Parameters) -> Floats:
    """Equation 2, capped at 1."""
    span_db = parameters.max_strength_dbm - parameters.threshold_dbm
    return np.minimum(1.0, (mean_dbm - parameters.threshold_dbm) / span_db)


def pairs_within(position_m: Floats, range_m: float) -> tuple[Ints, Ints]:
    """The rows of every two positions that are nearer than the range, each pair once, in order."""
    from scipy.spatial import KDTree  # Slow to import, and most processes never come here

    pairs = KDTree(position_m).query_pairs(np.nextafter(range_m, 0), output_type="ndarray")
    first, second = np.divmod(np.sort(pairs[:, 0] * len(position_m) + pairs[:, 1]), len(position_m))
    return first, second
