"""Makes a model of a data set: the predictors of strength and of motion, and their scores."""

import json
import math
import shutil
from functools import cache
from pathlib import Path

from cosim.base.cache import cached
from cosim.base.hashing import hash_file
from cosim.base.progress import Progress
from cosim.base.writing import write_json
from cosim.bridge.processes import WorkerGroup
from cosim.maps.operator_map import find_operator_map
from cosim.rope.training import cards
from cosim.rope.training.file_names import (
    DATA_CARD,
    MODEL_CARD,
    MOTION_WEIGHTS,
    SCORES,
    SIGHT_WEIGHTS,
    STRENGTH_WEIGHTS,
)
from cosim.rope.training.worker import TrainingWorker
from cosim.run.deployment import Deployment
from cosim.scenario.keys import FIRST_TRAINING_SEED, Scenario

_SIGHT_SHARE = 0.8  # Of the V2V net's steps


def train(data: Path, scenario: Scenario, folder: Path, progress: Progress) -> None:
    """All but the sight model."""
    steps, predictor = scenario.training.steps, scenario.controller.predictor
    with WorkerGroup(patience_s=math.inf) as workers:
        second = workers.start("training", TrainingWorker)
        await_motion = cache(second.ask(TrainingWorker.train_motion, data.absolute(), steps))
        # Only now, while the second process loads torch too. A run with a model never does here.
        from cosim.rope.training.train_strength import train_baseline, train_capnets

        file, direct = folder / STRENGTH_WEIGHTS, workers.scratch / STRENGTH_WEIGHTS
        if predictor == "capnet":
            await_direct = second.ask(TrainingWorker.train_direct, data.absolute(), steps, direct)

            def await_both() -> Path:
                await_motion()
                await_direct()
                return direct

            strength = train_capnets(data, steps, await_both, file, progress)
        else:
            strength = train_baseline(data, predictor, file, progress)
        motion = await_motion()
    shutil.copy(motion / MOTION_WEIGHTS, folder)
    weights = (STRENGTH_WEIGHTS, MOTION_WEIGHTS)
    data_card = cards.read_data_card(data)
    card = {
        "format_version": cards.FORMAT_VERSION,
        "world": data_card["world"],
        "map_reading": data_card.get("map_reading", 1),
        "levels": data_card["levels"],
        "routes": data_card.get("routes"),
        "errors": data_card.get("errors", {}) | scenario.errors.of_map,
        "predictor": predictor,
        **strength,
        "motion": json.loads((motion / SCORES).read_bytes()),
        "files": {name: hash_file(folder / name) for name in weights},
    }
    write_json(folder / MODEL_CARD, card)


def add_sight(
    data: Path, scenario: Scenario, deployment: Deployment, folder: Path, progress: Progress
) -> None:
    """To a folder that `train` has filled."""
    steps = math.ceil(_SIGHT_SHARE * scenario.training.steps)
    # It learns how far such a map can be trusted, and not this one's faults.
    true_map, motion = deployment.city.obstacles_file, folder / MOTION_WEIGHTS
    obstacles = find_operator_map(true_map, scenario.errors, FIRST_TRAINING_SEED)
    recipe = [*map(hash_file, [data / DATA_CARD, obstacles, motion]), steps]

    def build(entry: Path) -> None:
        from cosim.rope.training.train_sight import train_sight

        with progress.stage("Training the sight model", 1) as advance:
            train_sight(data, obstacles, motion, steps, entry)
            advance(1)

    sight = cached("sights", recipe, build)
    shutil.copy(sight / SIGHT_WEIGHTS, folder)
    card = cards.read_model_card(folder)
    card["sight"] = json.loads((sight / SCORES).read_bytes())
    card["files"][SIGHT_WEIGHTS] = hash_file(folder / SIGHT_WEIGHTS)
    write_json(folder / MODEL_CARD, card)
