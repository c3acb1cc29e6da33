"""Makes a model of a data set: the predictors of strength and of motion, and their scores."""

import json
import math
import shutil
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, cast

from cosim.base.hashing import hash_file
from cosim.base.progress import Progress
from cosim.base.writing import write_json
from cosim.bridge.processes import WorkerGroup
from cosim.plugins.rope.keys import OWN, RopeScenario
from cosim.plugins.rope.training import cards
from cosim.plugins.rope.training.file_names import (
    MODEL_CARD,
    MOTION_WEIGHTS,
    ROWS,
    SCORES,
    STRENGTH_WEIGHTS,
)
from cosim.plugins.rope.training.worker import TrainingWorker

if TYPE_CHECKING:
    from pyrope.baselines import Kind


def train(data: Path, scenario: RopeScenario, folder: Path, progress: Progress) -> None:
    steps, predictor = scenario.training.steps, scenario.controller.kind_of_model
    with WorkerGroup(patience_s=math.inf) as workers:
        second = workers.start("training", TrainingWorker)
        await_motion = cache(second.ask(TrainingWorker.train_motion, data.absolute(), steps))
        # Only now, while the second process loads torch too. A run with a model never does here.
        from cosim.plugins.rope.training.train_strength import (
            save_rows,
            train_baseline,
            train_capnets,
        )

        file, direct = folder / STRENGTH_WEIGHTS, workers.scratch / STRENGTH_WEIGHTS
        if predictor in ("capnet", OWN):
            await_direct = second.ask(TrainingWorker.train_direct, data.absolute(), steps, direct)

            def await_both() -> Path:
                await_motion()
                await_direct()
                return direct

            strength = train_capnets(data, steps, await_both, file, progress)
        else:
            strength = train_baseline(data, cast("Kind", predictor), file, progress)
        motion = await_motion()
    shutil.copy(motion / MOTION_WEIGHTS, folder)
    weights = [STRENGTH_WEIGHTS, MOTION_WEIGHTS]
    if predictor == OWN:
        save_rows(data, folder / ROWS)
        weights.append(ROWS)
    data_card = cards.read_data_card(data)
    card = {
        "format_version": cards.FORMAT_VERSION,
        "world": data_card["world"],
        "map_reading": data_card["map_reading"],
        "levels": data_card["levels"],
        "routes": data_card["routes"],
        "errors": data_card["errors"],
        "predictor": predictor,
        **strength,
        "motion": json.loads((motion / SCORES).read_bytes()),
        "files": {name: hash_file(folder / name) for name in weights},
    }
    write_json(folder / MODEL_CARD, card)
