"""Runs every check, prints ours beside the reference, and draws the curves."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table

from cosim.base import installed
from cosim.base.errors import RunError
from cosim.base.output_folders import claim_output, require_unused
from cosim.base.progress import Progress
from cosim.base.writing import finite_or_none, write_json
from cosim.bridge.processes import WorkerGroup
from cosim.run.deployment import prepare_deployment
from cosim.run.doctor import require_healthy
from cosim.scenario.loading import LoadedScenario
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry
from cosim.validation import figure
from cosim.validation.check import Check, Findings
from cosim.validation.lab import Lab, LabProcess
from cosim.validation.link_classes import check_link_classes

FORMAT_VERSION = 1

Experiment = Callable[[LabProcess], Findings]


def start_lab(workers: WorkerGroup) -> LabProcess:
    return workers.start("network", Lab)


def validate(loaded: LoadedScenario, out: Path | None) -> None:
    """The scenario gives the map and the traffic on which link classes are checked."""
    if out:
        require_unused(out)
    require_healthy()
    progress = Progress(shown=True)
    with loaded.named_in_errors():
        deployment = prepare_deployment(loaded.scenario, progress)
    plugins = [entry.plugin for entry in registry().plugins]
    experiments: list[Experiment] = [
        partial(check_link_classes, scenario=loaded.scenario, deployment=deployment),
        *(resolve(check) for plugin in plugins for check in plugin.lab_checks),
    ]
    of_whole_runs = [resolve(check) for plugin in plugins for check in plugin.run_checks]
    findings = []
    with (
        WorkerGroup() as workers,
        progress.stage("Checking the radio", len(experiments)) as advance,
    ):
        lab = start_lab(workers)
        for experiment in experiments:
            findings.append(experiment(lab))
            advance(1)
    with progress.stage("Running the highway", len(of_whole_runs)) as advance:
        for check in of_whole_runs:
            findings.append(check())
            advance(1)
    report(findings, claim_output(out, "validation"))


def report(findings: Sequence[Findings], folder: Path) -> None:
    """Raises RunError if a check is out, once everything has been shown and written."""
    checks = [check for finding in findings for check in finding.checks]
    Console(markup=False).print(_table(checks))
    figure.draw([curve for finding in findings for curve in finding.curves], folder / "curves.png")
    rows = [
        check._asdict() | {"ours": finite_or_none(check.ours), "passed": check.passed}
        for check in checks
    ]
    content = {"format_version": FORMAT_VERSION, "versions": installed.versions(), "checks": rows}
    write_json(folder / "checks.json", content)
    print(f"Curves and figures: {folder}")
    if failed := [f"{check.group}: {check.name}" for check in checks if not check.passed]:
        raise RunError("\n  ".join([f"{len(failed)} of {len(checks)} checks are out:", *failed]))
    print(f"All {len(checks)} checks are within their tolerance.")
    print(
        f"{sum(check.independent for check in checks)} are independent. The others compare a model "
        "with the source that it was made from."
    )


def _table(checks: list[Check]) -> Table:
    numbers = (Column(title, justify="right") for title in ("Ours", "Reference", "Tolerance"))
    table = Table("Check", *numbers, "Independent", "", box=None, pad_edge=False)
    for group, members in groupby(checks, key=lambda check: check.group):
        table.add_row(group, style="bold")
        for check in members:
            tolerance = "above" if check.tolerance == "above" else f"{check.tolerance:.2g}"
            figures = (f"{round(value, 4):g}" for value in (check.ours, check.reference))
            verdict, style = ("ok", None) if check.passed else ("OUT", "red")
            independent = "yes" if check.independent else "no"
            table.add_row(f"  {check.name}", *figures, tolerance, independent, verdict, style=style)
    return table
