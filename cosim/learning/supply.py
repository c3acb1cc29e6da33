"""Gets a scenario its data set and its model: from the user, from the cache, or by making them."""

from collections.abc import Iterator
from pathlib import Path

from cosim import installed
from cosim.cache import cached
from cosim.errors import InputError
from cosim.learning import code_hashes, store
from cosim.learning.collect import collect, hash_routes, sampling_plan
from cosim.progress import Progress
from cosim.scenario.keys import Scenario
from cosim.world import World
from pyrope.parameters import DENSITY_LEVELS


def find_or_collect_data(scenario: Scenario, world: World, progress: Progress) -> Path:
    recipe = _data_recipe(scenario, world)
    return cached("datasets", recipe, lambda folder: collect(scenario, world, folder, progress))


def find_or_train_model(scenario: Scenario, world: World, progress: Progress) -> Path:
    if scenario.controller.model:
        given = Path(scenario.controller.model)
        try:
            card = store.read_model_card(given)
        except ValueError as error:
            raise type(error)(f"controller.model: {error}") from error
        store.require_fit(card, given, world, "controller.model")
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
        return given
    return cached_model(scenario, world, progress)


def cached_model(scenario: Scenario, world: World, progress: Progress) -> Path:
    def build(folder: Path) -> None:
        from cosim.learning.train import train  # Only training needs torch in this process

        progress.note("No model is cached for this map, these base stations and this channel.")
        data = find_or_collect_data(scenario, world, progress)
        train(data, scenario, world, folder, progress)

    recipe = [_data_recipe(scenario, world), scenario.training.steps, scenario.controller.predictor]
    return cached("models", [*recipe, code_hashes.of_training()], build)


def find_cautions(world: World, model: Path | None = None) -> Iterator[str]:
    """For a run with this model, or for the making of one."""
    if not world.city.sumo_config:
        return
    trained_on = store.read_model_card(model).get("routes") if model else None
    if trained_on is None or set(trained_on) >= set(hash_routes(world)):
        yield (
            "map.sumo_config brings its own routes, and the model is trained on those: only SUMO's "
            "seed differs. Predictions, and the model's test scores, are better than they would be "
            "for unseen traffic. For a fair test, train with other routes on the same map, and "
            "give that folder as controller.model."
        )


def _data_recipe(scenario: Scenario, world: World) -> object:
    own_traffic = world.city.input_hashes if world.city.sumo_config else None
    sumo = installed.versions()["libsumo"]
    code = code_hashes.of_collecting(scenario.channel)
    return [code, world.fingerprint, sampling_plan(scenario, world), own_traffic, sumo]
