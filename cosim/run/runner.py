"""One run with its report. That is apart, so that an edit of the report outdates no sweep."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cosim.analysis.report.page import write_report
from cosim.analysis.run import open_run_folder
from cosim.base.progress import Progress
from cosim.base.writing import full_disk_explained
from cosim.run.clock import Clock
from cosim.run.simulation import open_simulation
from cosim.scenario.loading import LoadedScenario


def run_scenario(
    loaded: LoadedScenario, out: Path | None, progress: Progress, **options: Any
) -> Path:
    """The options are those of `open_simulation`."""
    with open_run(loaded, out, progress, **options) as (folder, clock):
        title = f"Simulating {loaded.scenario.duration_s:.0f} s"
        with progress.stage(title, clock.timeline.end_ns - clock.timeline.lead_in_ns) as advance:
            for _ in clock.turns(advance):
                pass
    return folder


@contextmanager
def open_run(
    loaded: LoadedScenario, out: Path | None, progress: Progress, **options: Any
) -> Iterator[tuple[Path, Clock]]:
    with open_simulation(loaded, out, progress, **options) as (folder, clock):
        yield folder, clock
    if loaded.scenario.trace.report:
        with full_disk_explained(out):
            write_report([open_run_folder(folder)])
