"""A Gymnasium environment in which an action picks among each warned vehicle's candidate paths."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, cast

import numpy as np
from gymnasium import spaces

from cosim.bridge.messages.network import Cycle
from cosim.bridge.processes import WorkerProcess
from cosim.bridge.wire import unpack
from cosim.plugins.relay.messages import PathsInUse
from cosim.plugins.rope.controllers.chooser import (
    ASKS_AFTER_NS,
    Choice,
    ChoosingController,
    ChoosingWorker,
)
from cosim.plugins.rope.episode_env import EpisodeEnv, Observation, make_box
from cosim.run.clock import Clock

_Cases = list[Choice]

_CANDIDATES = ChoosingController.candidate_count
_FLOOR_DBM = -150.0


class PathChoiceEnv(EpisodeEnv[_Cases]):
    """An episode is one run, and a step one cycle. See docs/how-to/gymnasium.md."""

    controller, worker, asks_after_ns = ChoosingController, ChoosingWorker, ASKS_AFTER_NS

    def __init__(
        self,
        scenario: str | PathLike[str] = "manhattan",
        *,
        overrides: Mapping[str, object] | None = None,
        max_vehicles: int = 256,
        out: str | PathLike[str] | None = None,
        render_mode: str | None = None,
    ) -> None:
        super().__init__(scenario, overrides, out, render_mode)
        self._slots = max_vehicles
        self._cases: _Cases = []
        self._qualified: dict[int, bool] = {}
        self.action_space = spaces.MultiDiscrete([_CANDIDATES + 1] * max_vehicles)
        self.observation_space: Any = spaces.Dict(
            candidates=make_box([_FLOOR_DBM, 0], [0, 16], max_vehicles, _CANDIDATES),
            direct=make_box([_FLOOR_DBM, 0], [0, 50], max_vehicles),
            mask=spaces.MultiBinary([max_vehicles, _CANDIDATES + 1]),
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts a new run with this seed, and takes it to the first choice.

        With none, the first run has the seed of `overrides`, and later ones follow from the last.
        """
        self._cases, seed = self._begin(seed)
        return self._observe(), {"seed": seed, "vehicles": self._names()}

    def step(self, action: np.ndarray) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Runs one cycle. The reward is the share of the chosen paths that qualified."""
        acted = [case.vehicle for case in self._cases]
        self._cases = self._advance(action) or []
        scored = [self._qualified[vehicle] for vehicle in acted if vehicle in self._qualified]
        qualified = np.zeros(self._slots, bool)
        qualified[: len(acted)] = [self._qualified.get(vehicle, False) for vehicle in acted]
        reward = sum(scored) / len(scored) if scored else 0.0
        info = {"qualified": qualified, "vehicles": self._names()}
        return self._observe(), reward, False, self._episode is None, info

    def _ask(self, clock: Clock) -> _Cases:
        chooser = cast(WorkerProcess[ChoosingWorker], clock.controller)
        return chooser.call(ChoosingWorker.observe)[: self._slots]

    def _answer(self, clock: Clock, action: list[int]) -> None:
        cast(WorkerProcess[ChoosingWorker], clock.controller).call(ChoosingWorker.act, action)

    def _note_cycle(self, clock: Clock, cycle: Cycle) -> None:
        vehicles, qualified = (
            cycle.states["vehicle"],
            unpack(cycle.observed["paths"], PathsInUse).scores.qualified,
        )
        self._qualified = dict(zip(vehicles.tolist(), qualified.tolist(), strict=True))

    def _names(self) -> tuple[str, ...]:
        return tuple(case.name for case in self._cases)

    def _observe(self) -> Observation:
        boxes: dict[str, Any] = {n: self.observation_space[n] for n in ("candidates", "direct")}
        seen = {name: box.low.copy() for name, box in boxes.items()}
        mask = np.zeros((self._slots, _CANDIDATES + 1), np.int8)
        mask[:, -1] = 1
        for slot, case in enumerate(self._cases):
            count = len(case.candidates)
            seen["candidates"][slot, :count], seen["direct"][slot] = (
                case.candidates,
                case.direct,
            )
            mask[slot, :count] = 1
        return {name: seen[name].clip(box.low, box.high) for name, box in boxes.items()} | {
            "mask": mask
        }
