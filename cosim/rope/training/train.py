"""Makes a model of a data set: the predictors of strength and of motion, and their scores."""

import json
import math
import shutil
from pathlib import Path
from typing import Any

import numpy as np

from cosim.base.hashing import hash_file
from cosim.base.progress import Progress
from cosim.base.writing import write_json
from cosim.bridge.processes import WorkerGroup
from cosim.maps.operator_map import find_operator_map
from cosim.rope.training import cards
from cosim.rope.training.file_names import (
    MODEL_CARD,
    MOTION_WEIGHTS,
    SCORES,
    SIGHT_WEIGHTS,
    STRENGTH_WEIGHTS,
)
from cosim.rope.training.repeatable import repeatable_torch
from cosim.rope.training.train_capnet import read_rows, train_capnet
from cosim.rope.training.worker import TrainingWorker
from cosim.run.deployment import Deployment
from cosim.scenario.keys import FIRST_TRAINING_SEED, Scenario
from pyrope import baselines, evaluation
from pyrope.capnet.model import CapNets
from pyrope.topology import StrengthModel

_MOST_TEST_ROWS = 60_000


def train(
    data: Path, scenario: Scenario, deployment: Deployment, folder: Path, progress: Progress
) -> None:
    steps, predictor = scenario.training.steps, scenario.controller.predictor
    model: CapNets | baselines.Baseline
    with WorkerGroup(patience_s=math.inf) as workers:
        second = workers.start("training", TrainingWorker)
        # The sight model learns how far such a map can be trusted, and not this one's faults.
        true_map, direct = deployment.city.obstacles_file, workers.scratch / STRENGTH_WEIGHTS
        obstacles = find_operator_map(true_map, scenario.errors, FIRST_TRAINING_SEED)
        await_others = second.ask(TrainingWorker.train, data.absolute(), obstacles, steps)
        if predictor == "capnet":
            await_direct = second.ask(TrainingWorker.train_direct, data.absolute(), steps, direct)
            model = train_capnet(data, "v2v", steps, progress)
            settings: dict[str, Any] = {"steps": steps}
        else:
            model = _tune_baseline(data, predictor, progress)
            settings = {"v2i": model.v2i.settings, "v2v": model.v2v.settings}
        with progress.stage("Training the other models", 1) as advance:
            motion, sight = await_others()
            if isinstance(model, CapNets):
                await_direct()
                model.v2i = CapNets.load(direct).v2i
            advance(1)
    model.save(folder / STRENGTH_WEIGHTS)
    shutil.copy(motion / MOTION_WEIGHTS, folder)
    shutil.copy(sight / SIGHT_WEIGHTS, folder)
    weights = (STRENGTH_WEIGHTS, MOTION_WEIGHTS, SIGHT_WEIGHTS)
    data_card = cards.read_data_card(data)
    card = {
        "format_version": cards.FORMAT_VERSION,
        "world": data_card["world"],
        "map_reading": data_card.get("map_reading", 1),
        "levels": data_card["levels"],
        "routes": data_card.get("routes"),
        "errors": data_card.get("errors", {}) | scenario.errors.of_map,
        "predictor": predictor,
        "settings": settings,
        **_score(data, model),
        "motion": json.loads((motion / SCORES).read_bytes()),
        "sight": json.loads((sight / SCORES).read_bytes()),
        "files": {name: hash_file(folder / name) for name in weights},
    }
    write_json(folder / MODEL_CARD, card)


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


def _score(data: Path, model: StrengthModel) -> dict[str, Any]:
    scores: dict[str, Any] = {"test": {}}
    for link in cards.FEATURE_COLUMNS:
        rows, levels = read_rows(data, link, "test")
        stride = 1 + len(rows) // _MOST_TEST_ROWS
        rows, levels = rows[::stride], levels[::stride]
        with repeatable_torch():
            predicted = evaluation.infer_rows(model, rows[:, :-1], levels.astype(np.int64))
        scores["test"][link] = evaluation.score_strength(predicted, rows[:, -1])
        if link == "v2i":
            scores["warnings"] = evaluation.score_warnings(predicted, rows[:, -1])
    return scores
