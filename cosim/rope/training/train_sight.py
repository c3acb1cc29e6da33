"""Trains rope-sight's predictor on predicted positions, so that it allows for their errors."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from cosim.base.stations import FIRST_BASE_STATION
from cosim.base.writing import write_json
from cosim.maps.obstacles import read_obstacles
from cosim.rope.training import cards
from cosim.rope.training.file_names import LINKS, SCORES, SIGHT_WEIGHTS, TRACKS
from cosim.rope.training.repeatable import repeatable_torch
from pyrope import evaluation
from pyrope.moda.network import ModaStyle
from pyrope.motion import Sample, direction_of
from pyrope.parameters import HISTORY_SAMPLES
from pyrope.sight.geometry import FEATURES, describe_links, stations_of, walls_of
from pyrope.sight.model import SightModel
from pyrope.topology import Strength


def train_sight(data: Path, obstacles: Path, motion: Path, steps: int, folder: Path) -> None:
    card, tracks = cards.read_data_card(data), pd.read_parquet(data / TRACKS)
    links, predictor = pd.read_parquet(data / LINKS), ModaStyle.load(motion)
    walls = walls_of(read_obstacles(obstacles))
    masts_m = np.reshape(card["world"]["base_stations"], (-1, 3))

    def examples(split: str) -> Iterator[np.ndarray]:
        yield np.empty((0, FEATURES + 1))
        for seed, episode in tracks[tracks.split == split].groupby("seed"):
            for time_s, measured in links[links.seed == seed].groupby("time_s"):
                past = episode[episode.time_s.between(time_s - HISTORY_SAMPLES, time_s - 1)]
                heard = past[past.time_s == time_s - 1]
                if heard.empty:
                    continue
                histories: dict[int, list[Sample]] = {}
                for vehicle, *fields in past[cards.TRACK_COLUMNS].to_numpy().tolist():
                    histories.setdefault(vehicle, []).append(Sample(*fields))
                vehicles = predictor.predict([histories[v] for v in heard.vehicle], time_s)
                heading_rad = np.radians(heard.heading_deg.to_numpy())
                faced = np.column_stack([np.sin(heading_rad), np.cos(heading_rad)])
                sizes_m = heard[["length_m", "width_m", "height_m"]].to_numpy()
                stations = stations_of(
                    vehicles, direction_of(vehicles.velocity_mps, faced), sizes_m, masts_m
                )
                numbers = np.append(heard.vehicle, FIRST_BASE_STATION + np.arange(len(masts_m)))
                measured = measured[measured.a.isin(numbers) & measured.b.isin(numbers)]
                ends = (numbers.searchsorted(measured[end]) for end in "ab")
                yield np.column_stack([describe_links(walls, stations, *ends), measured.rss_dbm])

    with repeatable_torch():
        training, validation, test = (
            np.vstack(list(examples(split))) for split in ("train", "validation", "test")
        )
        model = SightModel()
        if len(training) and len(validation):
            model.fit(training, validation, steps, lambda _: None)
        forecast = model.forecast(test[:, :-1])
    model.save(folder / SIGHT_WEIGHTS)
    groups = {"v2i": test[:, -2] == 1, "v2v": test[:, -2] == 0}
    scores = {
        link: evaluation.score_strength(
            Strength(forecast.mean_dbm[rows], forecast.sigma_db[rows]), test[rows, -1]
        )
        for link, rows in groups.items()
        if rows.any()
    }
    write_json(folder / SCORES, scores)
