"""Gets a scenario its data set and its model: from the user, from the cache, or by making them."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from cosim.base.cache import cached
from cosim.base.code_hashes import hash_python
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.plugins.rope.keys import RopeScenario
from cosim.plugins.rope.training import cards
from cosim.plugins.rope.training.collect import collect, hash_routes, sampling_plan
from cosim.plugins.rope.training.train import train
from cosim.run.deployment import Deployment
from cosim.scenario.registry import registry
from pyrope.parameters import DENSITY_LEVELS


def find_or_collect_data(
    scenario: RopeScenario, deployment: Deployment, progress: Progress
) -> Path:
    build = partial(collect, scenario, deployment, progress=progress)
    return cached("datasets", _data_recipe(scenario, deployment), build)


def find_model(
    scenario: RopeScenario, deployment: Deployment, progress: Progress
) -> tuple[Path, list[str]]:
    """And cautions."""
    given = scenario.controller.model
    cautions = _require_usable(Path(given), scenario, deployment) if given else []
    model = Path(given) if given else cached_model(scenario, deployment, progress)
    return model, [*cautions, *find_cautions(deployment, model)]


def _require_usable(given: Path, scenario: RopeScenario, deployment: Deployment) -> list[str]:
    """Returns cautions."""
    try:
        card = cards.read_model_card(given)
    except ValueError as error:
        raise type(error)(f"controller.model: {error}") from error
    cautions = cards.require_fit(card, given, deployment, "controller.model")
    if card.get("predictor") != scenario.controller.kind_of_model:
        raise InputError(
            f"controller.model: {given} holds the predictor {card.get('predictor')}, and "
            f"controller.predictor is {scenario.controller.predictor}. Make them agree."
        )
    if scenario.traffic.level not in card.get("levels", range(DENSITY_LEVELS)):
        raise InputError(
            f"controller.model: {given} was trained at another traffic.density only. Leave "
            "controller.model out to have one made for this scenario."
        )
    errors = scenario.errors.of_measurements
    return cautions + cards.compare_errors(card, errors, given, "controller.model")


def cached_model(scenario: RopeScenario, deployment: Deployment, progress: Progress) -> Path:
    def build(folder: Path) -> None:
        progress.note("No model is cached for this map, these base stations and this channel.")
        data = find_or_collect_data(scenario, deployment, progress)
        train(data, scenario, folder, progress)

    keys = [scenario.training.steps, scenario.controller.kind_of_model]
    return cached("models", [_data_recipe(scenario, deployment), *keys], build)


def find_cautions(deployment: Deployment, model: Path | None = None) -> Iterator[str]:
    """For a run with this model, or for the making of one."""
    if not deployment.city.simulation:
        return
    trained_on = cards.read_model_card(model)["routes"] if model else None
    if trained_on is None or set(trained_on) >= set(hash_routes(deployment)):
        yield (
            "map.sumo_config brings its own routes, and the model is trained on those: only SUMO's "
            "seed differs. Predictions, and the model's test scores, are better than they would be "
            "for unseen traffic. For a fair test, train with other routes on the same map, and "
            "give that folder as controller.model."
        )


def _data_recipe(scenario: RopeScenario, deployment: Deployment) -> object:
    own_traffic: object = deployment.city.input_hashes if deployment.city.simulation else None
    own_traffic = deployment.city.highway.vehicles if deployment.city.highway else own_traffic
    plan, errors = sampling_plan(scenario, deployment), scenario.errors.of_measurements
    # No import leads to the plug-in that declares the loss model.
    of_channel = [entry.module for entry in registry().plugins if entry.plugin.loss_models]
    return [deployment.fingerprint, plan, own_traffic, errors, hash_python(*of_channel)]
