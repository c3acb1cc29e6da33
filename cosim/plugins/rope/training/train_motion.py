"""Trains the MODA-style predictor on a data set, and scores it beside the kinematic two."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.base.writing import write_json
from cosim.plugins.rope.training import cards
from cosim.plugins.rope.training.file_names import MOTION_WEIGHTS, SCORES, TRACKS
from cosim.plugins.rope.training.repeatable import repeatable_torch
from pyrope.moda.network import ModaStyle
from pyrope.moda.training import fit, make_examples
from pyrope.motion import MotionModel, Sample, predict_constant_velocity, predict_kinematic
from pyrope.traces import Moment, cut_moments, score_motion


def train_motion(data: Path, steps: int, folder: Path, progress: Progress) -> None:
    tracks, times_s = pd.read_parquet(data / TRACKS), cards.read_data_card(data)["times_s"]

    def moments(split: str) -> Iterator[Moment]:
        for _, episode in tracks[tracks.split == split].groupby("seed"):
            trace: dict[int, dict[int, Sample]] = {}
            for vehicle, *fields in episode[cards.TRACK_COLUMNS].to_numpy().tolist():
                trace.setdefault(round(fields[0]), {})[vehicle] = Sample(*fields)
            yield from cut_moments(trace, times_s)

    with repeatable_torch():
        model = ModaStyle((tracks.x_m.min(), tracks.y_m.min()))
        with progress.stage("Training the motion model", steps) as advance:
            training, validation = (
                make_examples(model, moments(s)) for s in ("train", "validation")
            )
            if not (len(training[0]) and len(validation[0])):
                raise InputError(
                    "warmup_s: no vehicle stayed for 2 s during the run's time, so there is "
                    "nothing to train on. Choose a time with traffic."
                )
            fit(model, training, validation, steps, advance)
        predictors: dict[str, MotionModel] = {
            "moda-style": model.predict,
            "constant-acceleration": predict_kinematic,
            "constant-velocity": predict_constant_velocity,
        }
        unseen = list(moments("test"))
        scores = {name: score_motion(predict, unseen) for name, predict in predictors.items()}
    model.save(folder / MOTION_WEIGHTS)
    write_json(folder / SCORES, scores)
