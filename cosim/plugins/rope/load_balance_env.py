"""A Gymnasium environment in which an action sends each vehicle's packets into one of the cells."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, cast

import numpy as np
from gymnasium import spaces

from cosim.analysis.unicasts import ON_TIME_MS
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.base.units import NS_PER_MS
from cosim.bridge.messages.network import Cycle
from cosim.bridge.processes import WorkerProcess
from cosim.plugins.rope.controllers.balancer import (
    ASKS_AFTER_NS,
    BalancingController,
    BalancingWorker,
    Crossroads,
)
from cosim.plugins.rope.episode_env import EpisodeEnv, Observation, make_box
from cosim.run.clock import Clock
from cosim.run.deployment import prepare_deployment

_FLOOR_DBM = -150.0
_MOST_HOPS, _MOST_COST = 16, 10


class LoadBalanceEnv(EpisodeEnv[Crossroads]):
    """An episode is one run, and a step one cycle. See docs/how-to/gymnasium.md."""

    controller, worker, asks_after_ns = BalancingController, BalancingWorker, ASKS_AFTER_NS

    def __init__(
        self,
        scenario: str | PathLike[str] = "busy",
        *,
        overrides: Mapping[str, object] | None = None,
        max_vehicles: int = 320,
        out: str | PathLike[str] | None = None,
        render_mode: str | None = None,
    ) -> None:
        super().__init__(scenario, overrides, out, render_mode)
        if self._loaded.scenario.network.fidelity != "packet":
            raise InputError("network.fidelity: the reward is of packets. Give packet.")
        with self._loaded.named_in_errors():
            deployment = prepare_deployment(self._loaded.scenario, Progress(shown=False))
        cells, self._slots = len(deployment.base_stations_m), max_vehicles
        self._on_time = self._ended = 0
        self.action_space = spaces.MultiDiscrete([cells + 1] * max_vehicles)
        self.observation_space: Any = spaces.Dict(
            ways=make_box([0, 0, 0], [_MOST_HOPS, _MOST_COST, 1], max_vehicles, cells + 1),
            vehicles=make_box([0, 0, _FLOOR_DBM], [cells, cells, 0], max_vehicles),
            cell_loads=spaces.Box(0, 1, (cells,)),
            mask=spaces.MultiBinary([max_vehicles, cells + 1]),
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts a new run with this seed, and takes it to the first choice."""
        seen, seed = self._begin(seed)
        return self._observe(seen), {"seed": seed, "vehicles": tuple(seen.names[: self._slots])}

    def step(self, action: np.ndarray) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Runs one cycle. The reward is the share on time of the service's packets that ended."""
        seen = self._advance(action)
        names = tuple(seen.names[: self._slots]) if seen else ()
        info = {"on_time": self._on_time, "packets": self._ended, "vehicles": names}
        return self._observe(seen), self._on_time / max(1, self._ended), False, seen is None, info

    def _ask(self, clock: Clock) -> Crossroads:
        return cast(WorkerProcess[BalancingWorker], clock.controller).call(BalancingWorker.observe)

    def _answer(self, clock: Clock, action: list[int]) -> None:
        cast(WorkerProcess[BalancingWorker], clock.controller).call(BalancingWorker.act, action)

    def _note_cycle(self, clock: Clock, cycle: Cycle) -> None:
        codes, sent = clock.radios.names, cycle.packets.end_to_end
        service = sent[sent["kind"] == codes["kind"].index("service")]
        is_quick = service["ended_ns"] - service["sent_ns"] <= ON_TIME_MS * NS_PER_MS
        is_delivered = service["fate"] == codes["fate"].index("delivered")
        self._on_time, self._ended = int((is_quick & is_delivered).sum()), len(service)

    def _observe(self, seen: Crossroads | None) -> Observation:
        boxes = {name: self.observation_space[name] for name in ("ways", "vehicles", "cell_loads")}
        arrays = {name: box.low.copy() for name, box in boxes.items()}
        if seen:
            count = min(len(seen.names), self._slots)
            arrays["ways"][:count], arrays["vehicles"][:count] = (
                seen.ways[:count],
                seen.vehicles[:count],
            )
            arrays["cell_loads"][:] = seen.cell_loads
        mask = (arrays["ways"][:, :, 0] > 0).astype(np.int8)
        mask[:, 0] = 1
        return {name: arrays[name].clip(box.low, box.high) for name, box in boxes.items()} | {
            "mask": mask
        }
