"""Makes a model of a data set: the predictors of strength and of motion, and their scores."""

import json
import math
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
import torch

from cosim.bridge.peers import Crew
from cosim.files import hash_file, write_json
from cosim.learning import store
from cosim.learning.file_names import (
    MODEL_CARD,
    MOTION_WEIGHTS,
    SCORES,
    SIGHT_WEIGHTS,
    STRENGTH_WEIGHTS,
)
from cosim.learning.repeatable import repeatable_torch
from cosim.progress import Progress
from cosim.scenario.keys import Scenario
from cosim.world import World
from pyrope import baselines, evaluation
from pyrope.arrays import Floats, Ints
from pyrope.capnet.model import CapNets
from pyrope.capnet.networks import Sizes
from pyrope.capnet.training import Examples, fit
from pyrope.topology import StrengthModel

_V2V_STEPS_PER_V2I_STEP = 3  # The direct link has half the inputs and far fewer examples
_MOST_TEST_ROWS = 60_000


def train(data: Path, scenario: Scenario, world: World, folder: Path, progress: Progress) -> None:
    steps, predictor = scenario.training.steps, scenario.controller.predictor
    model: CapNets | baselines.Baseline
    with Crew(patience_s=math.inf) as crew:
        second = crew.start("training", "cosim.learning.worker")
        second.ask(
            "train",
            data=str(data.absolute()),
            obstacles=str(world.city.obstacles_file),
            v2v_steps=steps,
        )
        if predictor == "capnet":
            model = _train_capnets(data, steps, progress)
            settings: dict[str, Any] = {"steps": steps}
        else:
            model = _tune_baseline(data, predictor, progress)
            settings = {"v2i": model.v2i.settings, "v2v": model.v2v.settings}
        with progress.stage("Training the other models", 1) as advance:
            motion, sight = map(Path, second.answer())
            advance(1)
    model.save(folder / STRENGTH_WEIGHTS)
    shutil.copy(motion / MOTION_WEIGHTS, folder)
    shutil.copy(sight / SIGHT_WEIGHTS, folder)
    weights = (STRENGTH_WEIGHTS, MOTION_WEIGHTS, SIGHT_WEIGHTS)
    card = {
        "format_version": store.FORMAT_VERSION,
        "world": store.read_data_card(data)["world"],
        "levels": store.read_data_card(data)["levels"],
        "predictor": predictor,
        "settings": settings,
        **_score(data, model),
        "motion": json.loads((motion / SCORES).read_bytes()),
        "sight": json.loads((sight / SCORES).read_bytes()),
        "files": {name: hash_file(folder / name) for name in weights},
    }
    write_json(folder / MODEL_CARD, card)


def _read(data: Path, link: str, split: str) -> tuple[Floats, Ints]:
    """Rows of features and then the strength, and each row's density level."""
    table = pq.read_table(data / f"{link}.parquet", filters=[("split", "=", split)])
    rows = np.column_stack([table[name] for name in [*store.FEATURE_COLUMNS[link], "rss_dbm"]])
    return rows, table["density_level"].to_numpy()


def _train_capnets(data: Path, steps: int, progress: Progress) -> CapNets:
    def examples(link: str, split: str) -> Examples:
        rows, levels = _read(data, link, split)
        strength_dbm = torch.tensor(rows[:, -1], dtype=torch.float32)
        return Examples(model.to_inputs(rows[:, :-1]), torch.tensor(levels), strength_dbm)

    x_m, y_m = _read(data, "v2i", "train")[0][:, :2].min(axis=0).tolist()
    plan = {"v2i": max(1, steps // _V2V_STEPS_PER_V2I_STEP), "v2v": steps}
    with repeatable_torch():
        model = CapNets(Sizes(), (x_m, y_m))
        for link, net in (("v2i", model.v2i), ("v2v", model.v2v)):
            training, validation = examples(link, "train"), examples(link, "validation")
            with progress.stage(f"Training CAPNet for {link.upper()}", plan[link]) as advance:
                fit(net, training, validation, plan[link], 0, advance)
    return model


def _tune_baseline(data: Path, kind: baselines.Kind, progress: Progress) -> baselines.Baseline:
    regressors = []
    for link in store.FEATURE_COLUMNS:
        training, validation = (_read(data, link, split)[0] for split in ("train", "validation"))
        title = f"Tuning {kind} for {link.upper()}"
        with progress.stage(title, baselines.TUNING_ROUNDS[kind]) as advance:
            regressors.append(baselines.tune(kind, training, validation, advance))
    return baselines.Baseline(kind, *regressors)


def _score(data: Path, model: StrengthModel) -> dict[str, Any]:
    scores: dict[str, Any] = {"test": {}}
    for link in store.FEATURE_COLUMNS:
        rows, levels = (
            own[:: 1 + len(own) // _MOST_TEST_ROWS] for own in _read(data, link, "test")
        )
        with repeatable_torch():
            predicted = evaluation.infer_rows(model, rows[:, :-1], levels.astype(np.int64))
        scores["test"][link] = evaluation.score_strength(predicted, rows[:, -1])
        if link == "v2i":
            scores["warnings"] = evaluation.score_warnings(predicted, rows[:, -1])
    return scores
