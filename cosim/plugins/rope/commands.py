"""`cosim collect` and `cosim train`. Each imports what it needs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.scenario.cli_options import ScenarioArgument, SetOption, load, out_option


def collect(
    scenario: ScenarioArgument,
    out: Annotated[Path | None, out_option("A new folder; by default the cache.")] = None,
    assignments: SetOption = None,
) -> None:
    """Measure strengths and motion in a scenario's deployment, on seeds that no run uses."""
    from cosim.plugins.rope.training.commands import collect_command

    print(f"Data set: {collect_command(load(scenario, assignments), out)}")


def train(
    scenario: ScenarioArgument,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A data set from `cosim collect`.")
    ] = None,
    out: Annotated[Path | None, out_option("A new folder; by default the cache.")] = None,
    assignments: SetOption = None,
) -> None:
    """Train the predictors for a scenario's deployment, collecting data first if need be."""
    from cosim.plugins.rope.training.commands import print_model, train_command

    loaded = load(scenario, assignments)
    print_model(train_command(loaded, data, out), loaded)
