"""A Gymnasium environment in which an action picks among each warned vehicle's candidate paths."""

import itertools
import tempfile
from collections.abc import Generator, Mapping
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any, cast

import gymnasium
import numpy as np
from gymnasium import spaces

from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.bridge.messages.network import Cycle
from cosim.bridge.processes import WorkerProcess
from cosim.rope.controllers.chooser import ASKS_AFTER_NS, Choice, ChoosingController, ChoosingWorker
from cosim.run.runner import open_run
from cosim.scenario.keys import FIRST_TRAINING_SEED
from cosim.scenario.loading import LoadedScenario, load_scenario

Observation = dict[str, np.ndarray]
_Cases = list[Choice]

_CANDIDATES = ChoosingController.candidate_count
_FLOOR_DBM = -150.0


class PathChoiceEnv(gymnasium.Env[Observation, np.ndarray]):
    """An episode is one run, and a step one cycle. docs/controllers.md describes the spaces."""

    def __init__(
        self,
        scenario: str | PathLike[str] = "manhattan",
        *,
        overrides: Mapping[str, object] | None = None,
        max_vehicles: int = 256,
        out: str | PathLike[str] | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode is not None:
            raise InputError("render_mode: there is none. Give out=DIR for each episode's report.")
        method = f"{ChoosingController.__module__}:{ChoosingController.__name__}"
        fixed = {"controller.method": method, "controller.options": {}}
        self._loaded = load_scenario(
            scenario, {"trace.report": bool(out), **(overrides or {}), **fixed}
        )
        if self._loaded.scenario.base_stations == []:
            raise InputError("base_stations: with none there is no path to choose. Give one.")
        self._first_seed = self._loaded.scenario.seed if "seed" in (overrides or {}) else None
        self._out, self._slots = Path(out).absolute() if out else None, max_vehicles
        self._episode: Generator[_Cases, list[int], None] | None = None
        self._cases: _Cases = []
        self._qualified: dict[int, bool] = {}

        def box(low: list[float], high: list[float], *shape: int) -> Any:
            least, most = (np.tile(np.array(end, np.float32), (*shape, 1)) for end in (low, high))
            return spaces.Box(least, most)

        self.action_space = spaces.MultiDiscrete([_CANDIDATES + 1] * max_vehicles)
        self.observation_space: Any = spaces.Dict(
            candidates=box([_FLOOR_DBM, 0], [0, 16], max_vehicles, _CANDIDATES),
            direct=box([_FLOOR_DBM, 0], [0, 50], max_vehicles),
            mask=spaces.MultiBinary([max_vehicles, _CANDIDATES + 1]),
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts a new run with this seed, and takes it to the first choice.

        With none, the first run has the seed of `overrides`, and later ones follow from the last.
        """
        seed, self._first_seed = self._first_seed if seed is None else seed, None
        super().reset(seed=seed)
        self.close()
        drawn = int(self.np_random.integers(FIRST_TRAINING_SEED))
        seed = drawn if seed is None else seed % FIRST_TRAINING_SEED
        scenario = self._loaded.scenario.model_copy(update={"seed": seed})
        self._episode = self._play(LoadedScenario(scenario, self._loaded.file))
        self._cases = next(self._episode)
        return self._observe(), {"seed": seed, "vehicles": self._names()}

    def step(self, action: np.ndarray) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Runs one cycle. The reward is the share of the chosen paths that qualified."""
        if self._episode is None:
            raise gymnasium.error.ResetNeeded("the episode is over: call reset")
        if np.asarray(action) not in self.action_space:
            raise ValueError(f"give {self._slots} whole numbers from 0 to {_CANDIDATES}")
        acted = [case.vehicle for case in self._cases]
        try:
            self._cases = self._episode.send(np.asarray(action).astype(int).tolist())
        except StopIteration:
            self._cases, self._episode = [], None
        scored = [self._qualified[vehicle] for vehicle in acted if vehicle in self._qualified]
        qualified = np.zeros(self._slots, bool)
        qualified[: len(acted)] = [self._qualified.get(vehicle, False) for vehicle in acted]
        reward = sum(scored) / len(scored) if scored else 0.0
        info = {"qualified": qualified, "vehicles": self._names()}
        return self._observe(), reward, False, self._episode is None, info

    def close(self) -> None:
        """Ends the run's processes."""
        episode, self._episode = self._episode, None
        if episode:
            episode.close()

    def _play(self, loaded: LoadedScenario) -> Generator[_Cases, list[int], None]:
        with ExitStack() as stack:
            root = self._out or Path(stack.enter_context(tempfile.TemporaryDirectory("", "cosim-")))
            out = _claim_episode(root)
            opened = open_run(loaded, out, Progress(shown=False), controller_worker=ChoosingWorker)
            _, clock = stack.enter_context(opened)
            chooser = cast(WorkerProcess[ChoosingWorker], clock.controller)
            clock.on_switchover = self._note_scores
            for now_ns in clock.turns(lambda _: None):
                cycle, into_ns = divmod(now_ns - clock.timeline.origin_ns, clock.timeline.cycle_ns)
                if cycle >= 0 and into_ns == ASKS_AFTER_NS:
                    choices = yield chooser.call(ChoosingWorker.observe)[: self._slots]
                    chooser.call(ChoosingWorker.act, choices)

    def _note_scores(self, cycle: Cycle) -> None:
        vehicles, qualified = cycle.states["vehicle"], cycle.scores.qualified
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


def _claim_episode(root: Path) -> Path:
    """The first free number, which several environments may be seeking at once."""
    for number in itertools.count(1):
        try:
            (folder := root / f"episode-{number}").mkdir(parents=True)
        except FileExistsError:
            continue
        except OSError as error:
            raise InputError(f"out: cannot make {folder}: {error.strerror}.") from error
        break
    return folder
