"""`cosim collect` and `cosim train`: by hand, what a run does when it has no model."""

import shutil
from dataclasses import replace
from pathlib import Path

from cosim.base.errors import InputError
from cosim.base.output_folders import make_unused, require_unused
from cosim.base.progress import Progress
from cosim.rope.training import cards, model_cache
from cosim.rope.training.file_names import DATA_CARD, MODEL_CARD
from cosim.rope.training.train import add_sight, train
from cosim.run.deployment import prepare_deployment
from cosim.run.doctor import require_healthy
from cosim.scenario.loading import LoadedScenario
from cosim.scenario.upgrades import infer_channel


def collect_command(loaded: LoadedScenario, out: Path | None) -> Path:
    progress = _begin(out)
    with loaded.named_in_errors():
        deployment = prepare_deployment(loaded.scenario, progress)
        data = model_cache.find_or_collect_data(loaded.scenario, deployment, progress)
    for caution in model_cache.find_cautions(deployment):
        progress.caution(caution)
    return _copied(data, out, DATA_CARD)


def train_command(loaded: LoadedScenario, data: Path | None, out: Path | None) -> Path:
    if data and not out:
        raise InputError("--data needs --out DIR: the cache holds only models of its own data.")
    progress = _begin(out)
    scenario, inferred = infer_channel(loaded.scenario, data / DATA_CARD if data else None)
    loaded = replace(loaded, scenario=scenario)
    with loaded.named_in_errors():
        deployment = prepare_deployment(loaded.scenario, progress)
        for caution in [*inferred, *model_cache.find_cautions(deployment)]:
            progress.caution(caution)
        if not (data and out):
            model = model_cache.cached_model(loaded.scenario, deployment, progress)
            return _copied(model, out, MODEL_CARD)
    card, errors = cards.read_data_card(data), loaded.scenario.errors.of_measurements
    cautions = cards.require_fit(card, data, deployment, "--data")
    for caution in cautions + cards.compare_errors(card, errors, data, "--data"):
        progress.caution(caution)
    make_unused(out)
    train(data, loaded.scenario, out, progress)
    add_sight(data, loaded.scenario, deployment, out, progress)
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
