"""`cosim collect` and `cosim train`: by hand, what a run does when it has no model."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
from rich.console import Console
from rich.table import Table

from cosim.base.errors import InputError
from cosim.base.output_folders import make_unused, require_unused
from cosim.base.progress import Progress
from cosim.plugins.rope.keys import OWN, keys_of, take_channel_of
from cosim.plugins.rope.own_predictor import OwnPredictor, load_predictor_class
from cosim.plugins.rope.training import cards, model_cache
from cosim.plugins.rope.training.file_names import DATA_CARD, MODEL_CARD, ROWS
from cosim.plugins.rope.training.train import train
from cosim.run.deployment import prepare_deployment
from cosim.run.doctor import require_healthy
from cosim.scenario.loading import LoadedScenario


def collect_command(loaded: LoadedScenario, out: Path | None) -> Path:
    progress = _begin(out)
    with loaded.named_in_errors():
        deployment = prepare_deployment(loaded.scenario, progress)
        data = model_cache.find_or_collect_data(keys_of(loaded.scenario), deployment, progress)
    for caution in model_cache.find_cautions(deployment):
        progress.caution(caution)
    return _copied(data, out, DATA_CARD)


def train_command(loaded: LoadedScenario, data: Path | None, out: Path | None) -> Path:
    if data and not out:
        raise InputError("--data needs --out DIR: the cache holds only models of its own data.")
    if (keys := keys_of(loaded.scenario).controller).kind_of_model == OWN:
        with loaded.named_in_errors():
            load_predictor_class(keys.predictor)  # A slip should not wait for the training
    progress = _begin(out)
    scenario, inferred = (
        take_channel_of(loaded.scenario, data / DATA_CARD) if data else (loaded.scenario, [])
    )
    loaded = replace(loaded, scenario=scenario)
    with loaded.named_in_errors():
        deployment = prepare_deployment(loaded.scenario, progress)
        for caution in [*inferred, *model_cache.find_cautions(deployment)]:
            progress.caution(caution)
        if not (data and out):
            model = model_cache.cached_model(keys_of(loaded.scenario), deployment, progress)
            return _copied(model, out, MODEL_CARD)
    card, errors = cards.read_data_card(data), loaded.scenario.errors.of_measurements
    cautions = cards.require_fit(card, data, deployment, "--data")
    for caution in cautions + cards.compare_errors(card, errors, data, "--data"):
        progress.caution(caution)
    make_unused(out)
    train(data, keys_of(loaded.scenario), out, progress)
    return out


def _begin(out: Path | None) -> Progress:
    if out:
        require_unused(out)
    require_healthy()
    return Progress(shown=True)


def _copied(entry: Path, out: Path | None, card: str) -> Path:
    if out is None:
        return entry
    make_unused(out)
    # The card goes last, so that a copy that was cut short is not taken for a whole one.
    for file in [*entry.glob("*.parquet"), *entry.glob("*.safetensors"), entry / card]:
        shutil.copy(file, out)
    return out


def print_model(folder: Path, loaded: LoadedScenario) -> None:
    """A user's predictor is fitted now, and stands beside CAPNet."""
    card, keys = cards.read_model_card(folder), keys_of(loaded.scenario).controller
    scores = {"capnet" if card["predictor"] == OWN else card["predictor"]: card}
    if card["predictor"] == OWN:
        with loaded.named_in_errors():
            scenario, _ = take_channel_of(loaded.scenario, folder / MODEL_CARD)
            sites_m = np.array(prepare_deployment(scenario, Progress(shown=False)).base_stations_m)
            scores["yours"] = OwnPredictor(keys.predictor, folder / ROWS, sites_m).score()
    table = Table("On unseen seeds", "Links", "RMS error", "Within ±σ (ideal: 68 %)")
    for name, scored in scores.items():
        for link, score in scored["test"].items():
            within = "–" if name in ("knn", "tree") else f"{score['within_sigma_ratio']:.1%}"
            table.add_row(
                f"{name}, {link.upper()}",
                f"{score['rows']:,}",
                f"{score['rmse_db']:.2f} dB",
                within,
            )
    motion = Table("Position error after 1 s", "Overall", "In turns")
    for name, score in card["motion"].items():
        errors_m = score["error_m"], score["turn_error_m"]
        motion.add_row(name, *("–" if e is None else f"{e:.2f} m" for e in errors_m))
    Console(markup=False).print(table, motion)
    print(f"Model: {folder}")
