"""Training examples from the true channel, with the scenario's errors of measurement."""

import numpy as np

from cosim.base.arrays import Floats
from cosim.network.errors import draw_position_errors_m
from cosim.network.scene import Scene
from cosim.network.setup import SceneFiles, open_scene
from cosim.plugins.relay.scoring import parameters_of
from cosim.scenario.keys import Scenario
from pyrope.motion import Vehicles
from pyrope.topology import pairs_within

_NO_SIGNAL_DBM = -110.0  # The label where no base station is heard: far below any threshold
_PAIRS_PER_SAMPLE = 1500


class LinkSampler:
    """A network process that measures links in place of a run."""

    def open(self, scenario: Scenario, seed: int, files: SceneFiles) -> None:
        """Builds the city and the channel."""
        # A link is as strong whoever has a radio, so one model serves every equipped share.
        traffic = scenario.traffic.model_copy(update={"equipped_ratio": 1.0})
        everyone = scenario.model_copy(update={"traffic": traffic, "roadside_units": []})
        self._scene = open_scene(everyone, seed, files._replace(roadside_units_m=[]))
        self._draw = np.random.default_rng(seed)

    def believe(self, seed: int, time_ns: int, states: np.ndarray) -> np.ndarray:
        """The states with the positions that the vehicles of that seed would report then."""
        keys, believed = states["key"] ^ np.uint64(seed), states.copy()
        offsets_m = draw_position_errors_m(self._scene.scenario.errors, keys, time_ns)
        believed["x_m"] += offsets_m[:, 0]
        believed["y_m"] += offsets_m[:, 1]
        return believed

    def sample(
        self, time_ns: int, states: np.ndarray, believed: np.ndarray
    ) -> dict[str, np.ndarray]:
        """Puts the vehicles there at that time, which must grow from call to call."""
        self._scene.run_until(time_ns)
        # Or a model would learn one seed's shadowing by heart, and trust it in a run with another.
        self._scene.draw_shadowing_anew()
        self._scene.move(states, states, step_ns=1)
        believed_m = np.column_stack([believed["x_m"], believed["y_m"]])
        return _sample_links(self._scene, believed_m, self._draw)


def _sample_links(
    scene: Scene, believed_m: Floats, draw: np.random.Generator
) -> dict[str, np.ndarray]:
    """Rows of features, then the strength: each vehicle's direct link, and some of the pairs."""

    def label(rss_dbm: Floats) -> Floats:
        if sigma_db := scene.scenario.errors.rss_db:
            rss_dbm = rss_dbm + draw.normal(0, sigma_db, len(rss_dbm))
        return np.nan_to_num(rss_dbm, nan=_NO_SIGNAL_DBM)

    motion = Vehicles(*scene.motion()._replace(position_m=believed_m))
    features = motion.features()
    direct_dbm = label(scene.associate(scene.vehicles)[1])

    range_m = parameters_of(scene).v2v_range_m
    first, second = pairs_within(motion.position_m, range_m)
    if len(first) > _PAIRS_PER_SAMPLE:
        # Most pairs are far apart, and most paths are made of the near ones.
        distance_m = np.linalg.norm(features[first, :2] - features[second, :2], axis=1)
        weights = 1 / (distance_m + 50)
        chosen = draw.choice(
            len(first), _PAIRS_PER_SAMPLE, replace=False, p=weights / weights.sum()
        )
        first, second = first[chosen], second[chosen]
    pair_dbm = label(scene.measure(scene.vehicles[first], scene.vehicles[second]).rss_dbm)
    return {
        "v2i": np.column_stack([features, direct_dbm]),
        "v2v": np.column_stack([features[first], features[second], pair_dbm]),
    }
