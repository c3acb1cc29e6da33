"""What runs can share when they follow each other."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cosim.base.progress import Progress
from cosim.bridge.processes import WorkerGroup
from cosim.run.deployment import prepare_deployment
from cosim.run.doctor import require_healthy
from cosim.run.preparation import Preparation, prepare
from cosim.run.trial import try_controller
from cosim.scenario.keys import Scenario


class Series:
    """The deployment, the model and the workers' processes. Close it to end those."""

    def __init__(self, *, keeps_workers: bool) -> None:
        self._keeps_workers = keeps_workers
        self._prepared: Preparation | None = None
        self._prepared_for = ""
        self._workers: WorkerGroup | None = None

    def prepare(self, scenario: Scenario, progress: Progress) -> Preparation:
        """Another seed alone changes nothing of it."""
        wanted = scenario.model_dump_json(exclude={"seed"})
        if self._prepared is None:
            require_healthy()
        if self._prepared is None or wanted != self._prepared_for:
            needs_model = try_controller(scenario)
            deployment = prepare_deployment(scenario, progress)
            self._prepared = prepare(scenario, deployment, progress, needs_model)
            self._prepared_for = wanted
        return self._prepared

    @contextmanager
    def lend_workers(self, log_folder: Path, patience_s: float) -> Iterator[WorkerGroup]:
        """They are kept after a run that has ended or was given up, and not after a failure."""
        workers = self._workers or WorkerGroup()
        workers.log_folder, workers.patience_s = log_folder, patience_s
        self._workers, is_sound = workers, False
        try:
            yield workers
            is_sound = True
        except GeneratorExit:
            is_sound = True
            raise
        finally:
            if is_sound and self._keeps_workers:
                workers.release()
            else:
                self.close()

    def close(self) -> None:
        """It can be used again afterwards."""
        workers, self._workers = self._workers, None
        if workers is not None:
            workers.close()
