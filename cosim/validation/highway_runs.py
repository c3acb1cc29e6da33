"""Runs the shipped highway as `cosim run` does, so that what is checked is what users run."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from cosim.analysis.run import Run, open_run_folder
from cosim.base.progress import Progress
from cosim.run.runner import run_scenario
from cosim.scenario.loading import load_scenario

Overrides = Mapping[str, object]


@contextmanager
def run_highways(variants: Sequence[Overrides]) -> Iterator[list[Run]]:
    """A run for each set of overrides, two at a time. Their folders last as long as the block."""
    with TemporaryDirectory(prefix="cosim-validate-") as scratch:

        def run(number: int) -> Run:
            loaded = load_scenario("highway", {"trace.report": False, **variants[number]})
            return open_run_folder(
                run_scenario(loaded, Path(scratch, str(number)), Progress(shown=False))
            )

        with ThreadPoolExecutor(2) as pool:
            runs = list(pool.map(run, range(len(variants))))
        yield runs
