"""One sweep, from its plan to its tables and figures."""

import re
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout

from cosim.analysis.headlines import list_headlines
from cosim.analysis.output import print_table
from cosim.analysis.report.comparison import find_unit
from cosim.base import code_hashes
from cosim.base.errors import InputError, RunError
from cosim.base.hashing import hash_json
from cosim.base.progress import Progress
from cosim.run.doctor import require_healthy
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry
from cosim.sweep import cluster
from cosim.sweep.folder import SweepFolder, SweepResults
from cosim.sweep.jobs import Job, Preparer
from cosim.sweep.plan import Plan
from cosim.sweep.report import write_sweep_report
from cosim.sweep.statistics import list_patchy_metrics


def sweep(plan: Plan, out: Path | None, scheduler: str | None, workers: int | None) -> None:
    if scheduler and workers is not None:
        raise InputError("--workers is for a local cluster. Leave it out with --scheduler.")
    figures = resolve(registry().sweep_figures[plan.keys.figures]) if plan.keys.figures else None
    if figures:
        figures.require_fit(plan)
    require_healthy()
    progress = Progress(shown=True)
    for note in plan.notes:
        progress.note(note)
    preparer = Preparer(progress)
    jobs = [preparer.identify(point) for point in plan.points]
    default = Path("runs", f"{plan.file.stem}-{hash_json([job.digest for job in jobs])[:8]}")
    folder = SweepFolder(out or default)
    with ExitStack() as stack:
        try:
            stack.enter_context(FileLock(folder.path / ".lock", timeout=0))
        except Timeout:
            raise InputError(f"a sweep is at work in {folder.path}. Wait, or give --out.") from None
        _note_earlier_runs(folder, jobs, progress, ran_elsewhere=bool(scheduler))
        missing = list({job.digest: job for job in jobs if not folder.find(job)}.values())
        progress.note(f"{len(missing)} of {len(jobs)} runs to do, in {folder.path}")
        failures = _run(missing, preparer, folder, scheduler, workers, progress) if missing else 0
        runs, table = folder.write_tables(plan, jobs)
        _show(table)
        if patchy := list_patchy_metrics(runs, plan.axes):
            progress.caution(
                f"{_list(patchy)} is absent from some seeds' summaries, so its mean is of the "
                "others alone and may be biased. The column seeds counts them. Give longer runs."
            )
        print(f"Table: {folder.path / 'table.csv'}")
        if len(runs):
            print(f"Report: {write_sweep_report(folder.path)}")
        if failures:
            raise RunError(
                f"{failures} of {len(jobs)} runs failed, and are not in the table; see "
                f"{folder.path / 'failed'}. The same command tries them again."
            )
        if figures:
            results = SweepResults(folder.path, plan, jobs, runs, table)
            print(f"Figures: {figures.draw(results, progress)}")


def _note_earlier_runs(
    folder: SweepFolder, jobs: list[Job], progress: Progress, *, ran_elsewhere: bool
) -> None:
    for caution in code_hashes.find_cautions():
        progress.caution(caution)
    changed, unchecked = folder.set_aside_outdated(jobs, ran_elsewhere=ran_elsewhere)
    if changed:
        progress.note(f"{_list(changed)} changed, so the runs that read it moved to outdated/.")
    if unchecked:
        progress.caution(
            f"earlier runs read {_list(unchecked)} on a worker, where a change cannot be seen from "
            "here. If it has changed, give another --out."
        )
    if others := folder.count_other_runs(jobs):
        progress.note(
            f"{others} runs of other values, files or code are kept, and not in the table."
        )


def _list(files: set[str]) -> str:
    return min(files) + (f" (and {len(files) - 1} more)" if len(files) > 1 else "")


def _run(
    jobs: list[Job],
    preparer: Preparer,
    folder: SweepFolder,
    scheduler: str | None,
    workers: int | None,
    progress: Progress,
) -> int:
    """Returns the number of failures."""
    by_name = {job.name: job for job in jobs}
    failures = 0
    cautions: dict[str, list[str]] = {}
    with ExitStack() as stack:
        # Before any training, so that a wrong address costs nothing.
        client = None if workers == 0 else cluster.connect(stack, scheduler, workers, len(jobs))
        requests = [
            cluster.Request(job.name, preparer.keys_to_send(job), job.point.loaded.file)
            for job in jobs
        ]
        if client and not client.nthreads():
            progress.note("The scheduler has no worker yet. Waiting for one.")
        advance = stack.enter_context(progress.stage(f"Running {len(jobs)} runs", len(jobs)))
        outcomes = cluster.run_on(client, requests) if client else cluster.run_here(requests)
        for request, outcome in outcomes:
            job = by_name[request.name]
            folder.store(job, outcome)
            if outcome.error:
                failures += 1
                progress.note(f"Failed: {job.point.describe()}: {outcome.error}")
            for caution in outcome.cautions:
                kind = re.sub(r"\d[\d.,]*", "", caution)
                cautions.setdefault(kind, []).append(f"{job.point.describe()}: {caution}")
            advance(1)
    for alike in cautions.values():
        more = f" Likewise in {len(alike) - 1} more runs; see their manifest.json."
        progress.caution(min(alike) + more * (len(alike) > 1))
    return failures


def _show(table: pd.DataFrame) -> None:
    headlines = [headline.figure for headline in list_headlines() if headline.in_sweeps]
    recorded = [name for name in table.metric.unique() if re.match(r"recorded\..*\.mean_", name)]
    for metric in (*headlines, *recorded):
        rows = table[(table.metric == metric) & table.minus.isna()].drop(
            columns=["metric", "minus", "loss_ratio"]
        )
        if len(rows) and rows["mean"].any():
            scale, unit = find_unit(metric)
            print(f"{metric}, in {unit}:" if unit else f"{metric}:")
            rows[["mean", "ci95_low", "ci95_high"]] *= scale
            print_table(rows, "table")
