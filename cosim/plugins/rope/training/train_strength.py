"""Trains the predictor of link strength that a scenario names, and scores it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from cosim.base.progress import Progress
from cosim.plugins.rope.training import cards
from cosim.plugins.rope.training.repeatable import repeatable_torch
from cosim.plugins.rope.training.train_capnet import read_rows, train_capnet
from pyrope import baselines, evaluation
from pyrope.arrays import Floats, Ints
from pyrope.capnet.model import CapNets
from pyrope.stored import write_arrays
from pyrope.topology import StrengthModel

_MOST_TEST_ROWS = 60_000


def train_capnets(
    data: Path, steps: int, await_direct: Callable[[], Path], file: Path, progress: Progress
) -> dict[str, Any]:
    """Trains the V2V net, and saves it with the V2I net of another process. For the card."""
    model = train_capnet(data, "v2v", steps, progress)
    model.v2i = CapNets.load(await_direct()).v2i.float()
    model.save(file)
    return {"settings": {"steps": steps}, **_score(data, model)}


def train_baseline(
    data: Path, kind: baselines.Kind, file: Path, progress: Progress
) -> dict[str, Any]:
    """The same for KNN or the tree."""
    model = _tune_baseline(data, kind, progress)
    model.save(file)
    settings = {"v2i": model.v2i.settings, "v2v": model.v2v.settings}
    return {"settings": settings, **_score(data, model)}


def _tune_baseline(data: Path, kind: baselines.Kind, progress: Progress) -> baselines.Baseline:
    regressors = []
    for link in cards.FEATURE_COLUMNS:
        training, validation = (
            read_rows(data, link, split)[0] for split in ("train", "validation")
        )
        title = f"Tuning {kind} for {link.upper()}"
        with progress.stage(title, baselines.TUNING_ROUNDS[kind]) as advance:
            regressors.append(baselines.tune(kind, training, validation, advance))
    return baselines.Baseline(kind, *regressors)


def save_rows(data: Path, file: Path) -> None:
    """For a user's predictor, which is fitted when it is loaded: no model holds code."""
    arrays = {}
    for link in cards.FEATURE_COLUMNS:
        arrays[f"{link}_train"] = np.column_stack(read_rows(data, link, "train"))
        arrays[f"{link}_test"] = np.column_stack(_read_test_rows(data, link))
    write_arrays(file, "rows", arrays, {})


def _read_test_rows(data: Path, link: str) -> tuple[Floats, Ints]:
    rows, levels = read_rows(data, link, "test")
    stride = 1 + len(rows) // _MOST_TEST_ROWS
    return rows[::stride], levels[::stride]


def _score(data: Path, model: StrengthModel) -> dict[str, Any]:
    with repeatable_torch():
        return evaluation.score_model(
            model, {link: _read_test_rows(data, link) for link in cards.FEATURE_COLUMNS}
        )
