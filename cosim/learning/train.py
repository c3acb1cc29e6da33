"""Makes a model of a data set: the predictors of strength and of motion, and their scores."""

import json
import math
import shutil
from pathlib import Path
from typing import Any

import numpy as np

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
from cosim.learning.train_capnet import read_rows, train_capnet
from cosim.progress import Progress
from cosim.scenario.keys import Scenario
from cosim.world import World
from pyrope import baselines, evaluation
from pyrope.capnet.model import CapNets
from pyrope.topology import StrengthModel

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
        direct = crew.scratch / STRENGTH_WEIGHTS
        if predictor == "capnet":
            second.ask("train_direct", data=str(data.absolute()), v2v_steps=steps, file=str(direct))
            model = train_capnet(data, "v2v", steps, progress)
            settings: dict[str, Any] = {"steps": steps}
        else:
            model = _tune_baseline(data, predictor, progress)
            settings = {"v2i": model.v2i.settings, "v2v": model.v2v.settings}
        with progress.stage("Training the other models", 1) as advance:
            motion, sight = map(Path, second.answer())
            if isinstance(model, CapNets):
                second.answer()
                model.v2i = CapNets.load(direct).v2i
            advance(1)
    model.save(folder / STRENGTH_WEIGHTS)
    shutil.copy(motion / MOTION_WEIGHTS, folder)
    shutil.copy(sight / SIGHT_WEIGHTS, folder)
    weights = (STRENGTH_WEIGHTS, MOTION_WEIGHTS, SIGHT_WEIGHTS)
    data_card = store.read_data_card(data)
    card = {
        "format_version": store.FORMAT_VERSION,
        "world": data_card["world"],
        "levels": data_card["levels"],
        "routes": data_card.get("routes"),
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
    for link in store.FEATURE_COLUMNS:
        training, validation = (
            read_rows(data, link, split)[0] for split in ("train", "validation")
        )
        title = f"Tuning {kind} for {link.upper()}"
        with progress.stage(title, baselines.TUNING_ROUNDS[kind]) as advance:
            regressors.append(baselines.tune(kind, training, validation, advance))
    return baselines.Baseline(kind, *regressors)


def _score(data: Path, model: StrengthModel) -> dict[str, Any]:
    scores: dict[str, Any] = {"test": {}}
    for link in store.FEATURE_COLUMNS:
        rows, levels = read_rows(data, link, "test")
        stride = 1 + len(rows) // _MOST_TEST_ROWS
        rows, levels = rows[::stride], levels[::stride]
        with repeatable_torch():
            predicted = evaluation.infer_rows(model, rows[:, :-1], levels.astype(np.int64))
        scores["test"][link] = evaluation.score_strength(predicted, rows[:, -1])
        if link == "v2i":
            scores["warnings"] = evaluation.score_warnings(predicted, rows[:, -1])
    return scores
