"""What each run of a sweep needs, and the name by which it is found again."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim.base import code_hashes
from cosim.base.hashing import hash_json
from cosim.base.progress import Progress
from cosim.run.deployment import Deployment, prepare_deployment
from cosim.run.preparation import prepare
from cosim.run.simulation import list_modules_of_runs
from cosim.run.trial import try_controller
from cosim.scenario.loading import paths_in
from cosim.sweep.plan import Point
from cosim.sweep.remote_run import simulator_versions
from cosim.sweep.transfer import hash_input


@dataclass(frozen=True)
class Job:
    """A run of a sweep, with what identifies it."""

    point: Point
    deployment: Deployment
    digest: str
    """Of all that decides the result, but for the files that the user's code will read."""

    @property
    def name(self) -> str:
        """Of its folder."""
        values = "_".join(map(str, self.point.values.values()))
        readable = re.sub(r"[^\w.-]+", "", values, flags=re.ASCII)[:60].lstrip("-.")
        return f"{readable}_seed{self.point.loaded.scenario.seed}_{self.digest}".lstrip("_")


class Preparer:
    """Does once what many runs have in common."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._code = [simulator_versions(), code_hashes.hash_code(*list_modules_of_runs())]
        self._deployments: dict[str, Deployment] = {}
        self._hashes: dict[tuple[str, str], str] = {}
        self._needs_model: dict[str, bool] = {}
        self._paths: dict[str, dict[str, Path]] = {}

    def identify(self, point: Point) -> Job:
        """Prepares its deployment, and hashes its inputs."""
        scenario = point.loaded.scenario
        deployment_keys = scenario.model_dump_json(exclude={"seed"})
        if deployment_keys not in self._deployments:
            with point.loaded.named_in_errors():
                self._deployments[deployment_keys] = prepare_deployment(scenario, self._progress)
        deployment = self._deployments[deployment_keys]
        content = scenario.model_dump(exclude={"description"})
        for key, holder, place, path in paths_in(content):
            if (key, path) not in self._hashes:
                self._hashes[key, path] = hash_input(key, Path(path))
            holder[place] = self._hashes[key, path] + holder[place].removeprefix(path)
        return Job(point, deployment, hash_json([content, deployment.fingerprint, self._code])[:12])

    def keys_to_send(self, job: Job) -> dict[str, Any]:
        """With the model and any download as files, so that no worker makes them again."""
        scenario = job.point.loaded.scenario
        content = scenario.model_dump()
        if job.deployment.city.download:
            content["map"]["osm"] = str(job.deployment.city.download)
        controller = scenario.controller.model_dump_json(include={"method", "options"})
        wanted = scenario.model_dump_json(exclude={"seed"})
        with job.point.loaded.named_in_errors():
            if controller not in self._needs_model:
                self._needs_model[controller] = try_controller(scenario)
            if wanted not in self._paths:
                needs_model = self._needs_model[controller]
                self._paths[wanted] = prepare(
                    scenario, job.deployment, self._progress, needs_model
                ).paths
        for key, path in self._paths[wanted].items():
            section, name = key.split(".")
            content[section][name] = str(path)
        return content
