"""Runs of one scenario that a learner steps through, one after another."""

import itertools
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.run.clock import Clock
from cosim.run.runner import open_run
from cosim.run.series import Series
from cosim.scenario.keys import FIRST_TRAINING_SEED
from cosim.scenario.loading import LoadedScenario


class Episodes:
    """With `out`, their run folders are kept there. Close it to end their processes."""

    def __init__(self, loaded: LoadedScenario, out: str | PathLike[str] | None) -> None:
        self._loaded, self._out = loaded, Path(out).absolute() if out else None
        self._series = Series(keeps_workers=True)
        self.close = self._series.close
        weakref.finalize(self, self._series.close)

    @staticmethod
    def choose_seed(given: int | None, random: np.random.Generator) -> int:
        """One that no shipped model was trained on."""
        drawn = int(random.integers(FIRST_TRAINING_SEED))
        return drawn if given is None else given % FIRST_TRAINING_SEED

    @contextmanager
    def open(self, seed: int, **options: Any) -> Iterator[Clock]:
        """The options are those of `open_simulation`."""
        scenario = self._loaded.scenario.model_copy(update={"seed": seed})
        loaded = LoadedScenario(scenario, self._loaded.file)
        with ExitStack() as stack:
            root = self._out or Path(stack.enter_context(tempfile.TemporaryDirectory("", "cosim-")))
            out, progress = _claim_episode(root), Progress(shown=False)
            opened = open_run(loaded, out, progress, series=self._series, **options)
            yield stack.enter_context(opened)[1]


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
