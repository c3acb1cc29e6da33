"""What each run of a sweep needs, and the name by which it is found again."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosim import own_code
from cosim.bridge.trial import try_controller
from cosim.files import hash_file, hash_json
from cosim.learning.supply import find_or_train_model
from cosim.progress import Progress
from cosim.scenario.loading import paths_in
from cosim.sweep.parcel import files_behind, simulator_versions
from cosim.sweep.plan import Point
from cosim.world import World, build_world

_WORLD_KEYS = {"map", "base_stations", "channel", "network", "modules", "applications", "trace"}


@dataclass(frozen=True)
class Job:
    point: Point
    world: World
    digest: str
    """Of all that decides the result, but for the files that the user's code will read."""

    @property
    def name(self) -> str:
        values = "_".join(map(str, self.point.values.values()))
        readable = re.sub(r"[^\w.-]+", "", values, flags=re.ASCII)[:60].lstrip("-.")
        return f"{readable}_seed{self.point.loaded.scenario.seed}_{self.digest}".lstrip("_")


class Preparer:
    """Does once what many runs have in common."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._worlds: dict[str, World] = {}
        self._hashes: dict[tuple[str, str], str] = {}
        self._needs_model: dict[str, bool] = {}
        self._models: dict[str, Path] = {}

    def identify(self, point: Point) -> Job:
        scenario = point.loaded.scenario
        world_keys = scenario.model_dump_json(include=_WORLD_KEYS)
        if world_keys not in self._worlds:
            with point.loaded.named_in_errors():
                self._worlds[world_keys] = build_world(scenario, self._progress)
        world = self._worlds[world_keys]
        content = scenario.model_dump(exclude={"description"})
        for key, holder, place, path in paths_in(content):
            if (key, path) not in self._hashes:
                files = files_behind(key, Path(path))
                self._hashes[key, path] = hash_json([Path(path).name, *map(hash_file, files)])
            holder[place] = self._hashes[key, path] + holder[place].removeprefix(path)
        code = [simulator_versions(), own_code.hash_libraries()]
        return Job(point, world, hash_json([content, world.fingerprint, code])[:12])

    def keys_to_send(self, job: Job) -> dict[str, Any]:
        """With the model and any download as files, so that no worker makes them again."""
        scenario = job.point.loaded.scenario
        content = scenario.model_dump()
        if job.world.city.download:
            content["map"]["osm"] = str(job.world.city.download)
        controller = scenario.controller.model_dump_json(include={"method", "options"})
        with job.point.loaded.named_in_errors():
            if controller not in self._needs_model:
                self._needs_model[controller] = try_controller(scenario)
            if self._needs_model[controller]:
                content["controller"]["model"] = str(self._find_model(job))
        return content

    def _find_model(self, job: Job) -> Path:
        scenario = job.point.loaded.scenario
        wanted = scenario.model_dump_json(exclude={"seed"})
        if wanted not in self._models:
            self._models[wanted] = find_or_train_model(scenario, job.world, self._progress)
        return self._models[wanted]
