"""A sweep's folder: its runs as they arrive, and the tables made of them."""

import json
import shutil
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cosim.analysis.output import to_csv
from cosim.base.formats import read_versioned_json
from cosim.base.hashing import hash_file
from cosim.base.output_folders import make_unused
from cosim.base.writing import write_json, write_text
from cosim.sweep import statistics
from cosim.sweep.jobs import Job
from cosim.sweep.plan import FORMAT_VERSION, Plan
from cosim.sweep.remote_run import Outcome
from cosim.sweep.transfer import unpack


class SweepResults(NamedTuple):
    """What a set of figures is drawn from. Its module has `require_fit(plan)` and `draw`."""

    folder: Path
    plan: Plan
    jobs: list[Job]
    runs: pd.DataFrame
    table: pd.DataFrame


class SweepFolder:
    """Opens an earlier sweep's folder, or makes a new one."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        if (path / "sweep.json").exists():
            read_versioned_json(path / "sweep.json", FORMAT_VERSION, "a folder of `cosim sweep`")
        else:
            make_unused(path)
            write_json(path / "sweep.json", {"format_version": FORMAT_VERSION})
        self._done = {
            file.parent.name.rpartition("_")[2]: file.parent
            for file in self.path.glob("runs/*/summary.json")
        }

    def find(self, job: Job) -> Path | None:
        """Its run folder, if it is complete."""
        return self._done.get(job.digest)

    def count_other_runs(self, jobs: list[Job]) -> int:
        """The complete runs that are none of these."""
        return len(self._done.keys() - {job.digest for job in jobs})

    def set_aside_outdated(
        self, jobs: list[Job], *, ran_elsewhere: bool
    ) -> tuple[set[str], set[str]]:
        """Moves to outdated/ each run whose Python code read a file that has since changed.

        Returns those files, and those that only a worker on another machine has.
        """
        changed, unchecked = set(), set()
        digest_of = cache(lambda path: hash_file(Path(path)) if Path(path).is_file() else None)
        for job in jobs:
            if (folder := self.find(job)) is None:
                continue
            files = json.loads((folder / "manifest.json").read_bytes()).get("files_read", {})
            absent = {path for path in files if ran_elsewhere and digest_of(path) is None}
            unchecked |= absent
            if differing := {path for path in files if digest_of(path) != files[path]} - absent:
                changed |= differing
                (self.path / "outdated").mkdir(exist_ok=True)
                place = len(list((self.path / "outdated").iterdir())) + 1
                self._done.pop(job.digest).rename(self.path / "outdated" / f"{place}_{folder.name}")
        return changed, unchecked

    def store(self, job: Job, outcome: Outcome) -> Path:
        """A run appears whole or not at all."""
        draft, failed = self.path / ".arriving", self.path / "failed" / job.name
        for folder in (draft, failed):
            shutil.rmtree(folder, ignore_errors=True)
        draft.mkdir()
        unpack(outcome.files, draft)
        write_json(draft / "scenario.json", job.point.loaded.scenario.model_dump())
        if outcome.error:
            write_text(draft / "error.txt", f"{outcome.error}\n")
        folder = failed if outcome.error else self.path / "runs" / job.name
        folder.parent.mkdir(exist_ok=True)
        draft.rename(folder)
        if not outcome.error:
            self._done[job.digest] = folder
        return folder

    def write_tables(self, plan: Plan, jobs: list[Job]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Returns the runs that are complete, and the table of means."""
        write_json(self.path / "sweep.json", plan.keys.model_dump())
        runs = pd.DataFrame(
            {a: statistics.as_column([job.point.values[a] for job in jobs]) for a in plan.axes}
            | {"seed": [job.point.loaded.scenario.seed for job in jobs]}
        )
        folders = {row: folder for row, job in enumerate(jobs) if (folder := self.find(job))}
        summaries = (json.loads((path / "summary.json").read_bytes()) for path in folders.values())
        metrics = pd.DataFrame(map(statistics.metrics_of, summaries), index=list(folders))
        runs = runs.join(metrics, how="inner")
        table = statistics.tabulate(runs, plan.axes, plan.compared)
        runs["folder"] = [str(path.relative_to(self.path)) for path in folders.values()]
        for name, rows in (("runs", runs), ("table", table)):
            write_text(self.path / f"{name}.csv", to_csv(rows))
            columns = pa.Table.from_pandas(rows, preserve_index=False)
            stamped = columns.replace_schema_metadata({"format_version": str(FORMAT_VERSION)})
            pq.write_table(stamped, self.path / f"{name}.parquet")
        return runs, table
