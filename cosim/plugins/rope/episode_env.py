"""What the Gymnasium environments share: an episode is one run, and a step one cycle."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping
from os import PathLike
from typing import Any, ClassVar, Generic, TypeVar

import gymnasium
import numpy as np
from gymnasium import spaces

from cosim.base.errors import InputError
from cosim.bridge.messages.network import Cycle
from cosim.controllers.worker import ControllerWorker
from cosim.run.clock import Clock
from cosim.run.episodes import Episodes
from cosim.scenario.loading import load_scenario

Observation = dict[str, np.ndarray]
Seen = TypeVar("Seen")


class EpisodeEnv(gymnasium.Env[Observation, np.ndarray], ABC, Generic[Seen]):
    """`Seen` is what its controller shows the agent, `asks_after_ns` into each cycle."""

    controller: ClassVar[type]
    worker: ClassVar[type[ControllerWorker]]
    asks_after_ns: ClassVar[int]
    action_space: spaces.MultiDiscrete

    def __init__(
        self,
        scenario: str | PathLike[str],
        overrides: Mapping[str, object] | None,
        out: str | PathLike[str] | None,
        render_mode: str | None,
    ) -> None:
        if render_mode is not None:
            raise InputError("render_mode: there is none. Give out=DIR for each episode's report.")
        method = f"{self.controller.__module__}:{self.controller.__name__}"
        fixed = {"controller.method": method, "controller.options": {}}
        self._loaded = load_scenario(
            scenario, {"trace.report": bool(out), **(overrides or {}), **fixed}
        )
        if self._loaded.scenario.base_stations == []:
            raise InputError("base_stations: with none there is no path to choose. Give one.")
        self._first_seed = self._loaded.scenario.seed if "seed" in (overrides or {}) else None
        self._episode: Generator[Seen, list[int], None] | None = None
        self._episodes = Episodes(self._loaded, out)

    @abstractmethod
    def _ask(self, clock: Clock) -> Seen:
        """What the controller has to show."""

    @abstractmethod
    def _answer(self, clock: Clock, action: list[int]) -> None:
        """Gives the controller the agent's choice."""

    @abstractmethod
    def _note_cycle(self, clock: Clock, cycle: Cycle) -> None:
        """Keeps what the reward needs of the truth."""

    def _begin(self, seed: int | None) -> tuple[Seen, int]:
        """With no seed, the first run has that of `overrides`, and later ones follow from it."""
        seed, self._first_seed = self._first_seed if seed is None else seed, None
        gymnasium.Env.reset(self, seed=seed)
        self._end_episode()
        is_named = seed is not None  # A drawn one will hardly come again, so it is not recorded
        seed = self._episodes.choose_seed(seed, self.np_random)
        self._episode = self._play(seed, is_named)
        return next(self._episode), seed

    def _advance(self, action: np.ndarray) -> Seen | None:
        """None at the episode's end."""
        if self._episode is None:
            raise gymnasium.error.ResetNeeded("the episode is over: call reset")
        if np.asarray(action) not in self.action_space:
            choices = self.action_space.nvec
            raise ValueError(f"give {len(choices)} whole numbers from 0 to {choices[0] - 1}")
        try:
            return self._episode.send(np.asarray(action).astype(int).tolist())
        except StopIteration:
            self._episode = None
            return None

    def close(self) -> None:
        """Ends the run's processes."""
        self._end_episode()
        self._episodes.close()

    def _end_episode(self) -> None:
        episode, self._episode = self._episode, None
        if episode:
            episode.close()

    def _play(self, seed: int, shares_traffic: bool) -> Generator[Seen, list[int], None]:
        options = {"shares_traffic": shares_traffic, "controller_worker": self.worker}
        with self._episodes.open(seed, **options) as clock:
            clock.on_switchover = lambda cycle: self._note_cycle(clock, cycle)
            for now_ns in clock.turns(lambda _: None):
                cycle, into_ns = divmod(now_ns - clock.timeline.origin_ns, clock.timeline.cycle_ns)
                if cycle >= 0 and into_ns == self.asks_after_ns:
                    self._answer(clock, (yield self._ask(clock)))


def make_box(low: list[float], high: list[float], *shape: int) -> Any:
    """With these bounds along its last axis."""
    least, most = (np.tile(np.array(end, np.float32), (*shape, 1)) for end in (low, high))
    return spaces.Box(least, most)
