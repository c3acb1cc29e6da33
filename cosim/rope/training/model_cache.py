"""Gets a scenario its data set and its model: from the user, from the cache, or by making them."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cosim.base.cache import cached
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.rope.training import cards
from cosim.rope.training.collect import collect, hash_routes, sampling_plan
from cosim.rope.training.file_names import MODEL_CARD
from cosim.rope.training.train import add_sight, train
from cosim.run.deployment import Deployment
from cosim.run.models import PreparedModel
from cosim.scenario.keys import Scenario
from pyrope.parameters import DENSITY_LEVELS

_WITHOUT_SIGHT = ("rope", "rope-minus", "car", "cosim.rope.controllers.chooser:ChoosingController")


def find_or_collect_data(scenario: Scenario, deployment: Deployment, progress: Progress) -> Path:
    build = partial(collect, scenario, deployment, progress=progress)
    return cached("datasets", _data_recipe(scenario, deployment), build)


def prepare(scenario: Scenario, deployment: Deployment, progress: Progress) -> PreparedModel:
    given = scenario.controller.model
    cautions = _require_usable(Path(given), scenario, deployment) if given else []
    needs_sight = scenario.controller.method not in _WITHOUT_SIGHT
    model = (
        Path(given)
        if given
        else cached_model(scenario, deployment, progress, has_sight=needs_sight)
    )
    cautions += find_cautions(deployment, model)
    return PreparedModel(model, cards.read_model_card(model), cautions)


def _require_usable(given: Path, scenario: Scenario, deployment: Deployment) -> list[str]:
    """Returns cautions."""
    try:
        card = cards.read_model_card(given)
    except ValueError as error:
        raise type(error)(f"controller.model: {error}") from error
    cautions = cards.require_fit(card, given, deployment, "controller.model")
    if card.get("predictor") != scenario.controller.predictor:
        raise InputError(
            f"controller.model: {given} holds the predictor {card.get('predictor')}, and "
            f"controller.predictor is {scenario.controller.predictor}. Make them agree."
        )
    if scenario.traffic.level not in card.get("levels", range(DENSITY_LEVELS)):
        raise InputError(
            f"controller.model: {given} was trained at another traffic.density only. Leave "
            "controller.model out to have one made for this scenario."
        )
    errors = scenario.errors.of_measurements | scenario.errors.of_map
    return cautions + cards.compare_errors(card, errors, given, "controller.model")


def cached_model(
    scenario: Scenario, deployment: Deployment, progress: Progress, *, has_sight: bool = True
) -> Path:
    def build(folder: Path) -> None:
        progress.note("No model is cached for this map, these base stations and this channel.")
        data = find_or_collect_data(scenario, deployment, progress)
        train(data, scenario, folder, progress)

    def complete(folder: Path) -> None:
        core = cached_model(scenario, deployment, progress, has_sight=False)
        for file in [*core.glob("*.safetensors"), core / MODEL_CARD]:
            shutil.copy(file, folder)
        data = find_or_collect_data(scenario, deployment, progress)
        add_sight(data, scenario, deployment, folder, progress)

    recipe = [
        _data_recipe(scenario, deployment),
        scenario.training.steps,
        scenario.controller.predictor,
        scenario.errors.of_map,
    ]
    return cached("models", [*recipe, has_sight], complete if has_sight else build)


def find_cautions(deployment: Deployment, model: Path | None = None) -> Iterator[str]:
    """For a run with this model, or for the making of one."""
    if not deployment.city.simulation:
        return
    trained_on = cards.read_model_card(model).get("routes") if model else None
    if trained_on is None or set(trained_on) >= set(hash_routes(deployment)):
        yield (
            "map.sumo_config brings its own routes, and the model is trained on those: only SUMO's "
            "seed differs. Predictions, and the model's test scores, are better than they would be "
            "for unseen traffic. For a fair test, train with other routes on the same map, and "
            "give that folder as controller.model."
        )


def _data_recipe(scenario: Scenario, deployment: Deployment) -> object:
    own_traffic: object = deployment.city.input_hashes if deployment.city.simulation else None
    own_traffic = deployment.city.highway.vehicles if deployment.city.highway else own_traffic
    plan, errors = sampling_plan(scenario, deployment), scenario.errors.of_measurements
    return [deployment.fingerprint, plan, own_traffic, errors]
