"""Asks the plug-in that has models for the one that fits a scenario."""

from pathlib import Path
from typing import Any, NamedTuple

from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.run.deployment import Deployment
from cosim.scenario.keys import Scenario
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry


class PreparedModel(NamedTuple):
    """A model that is ready for the controller process."""

    folder: Path
    card: dict[str, Any]
    """For the manifest. Its `files` has the digest of each."""
    cautions: list[str]


def prepare_model(scenario: Scenario, deployment: Deployment, progress: Progress) -> PreparedModel:
    if (models := registry().models) is None:
        raise InputError("controller.method: it needs a model, and no installed plug-in has any.")
    prepared: PreparedModel = resolve(models.prepare)(scenario, deployment, progress)
    return prepared
