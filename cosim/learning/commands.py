"""`cosim collect` and `cosim train`: by hand, what a run does when it has no model."""

import shutil
from pathlib import Path

from cosim.doctor import require_healthy
from cosim.errors import InputError
from cosim.files import make_unused, require_unused
from cosim.learning import store, supply
from cosim.learning.file_names import DATA_CARD, MODEL_CARD
from cosim.progress import Progress
from cosim.scenario.loading import LoadedScenario
from cosim.world import build_world


def collect_command(loaded: LoadedScenario, out: Path | None) -> Path:
    progress = _begin(out)
    with loaded.named_in_errors():
        world = build_world(loaded.scenario, progress)
        data = supply.find_or_collect_data(loaded.scenario, world, progress)
    for caution in supply.find_cautions(world):
        progress.caution(caution)
    return _copied(data, out, DATA_CARD)


def train_command(loaded: LoadedScenario, data: Path | None, out: Path | None) -> Path:
    if data and not out:
        raise InputError("--data needs --out DIR: the cache holds only models of its own data.")
    progress = _begin(out)
    with loaded.named_in_errors():
        world = build_world(loaded.scenario, progress)
        for caution in supply.find_cautions(world):
            progress.caution(caution)
        if not (data and out):
            model = supply.cached_model(loaded.scenario, world, progress)
            return _copied(model, out, MODEL_CARD)
    from cosim.learning.train import train

    store.require_fit(store.read_data_card(data), data, world, "--data")
    make_unused(out)
    train(data, loaded.scenario, world, out, progress)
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
