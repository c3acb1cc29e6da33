"""The arguments and options that several commands take."""

from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from cosim.scenario.loading import LoadedScenario

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A JSON file, or a shipped name: manhattan.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one key, as in traffic.density=high."),
]


def out_option(text: str) -> object:
    return typer.Option("--out", metavar="DIR", help=text)


def load(
    scenario: str, assignments: list[str] | None, *, is_for_run: bool = False
) -> "LoadedScenario":
    from cosim.scenario.loading import load_scenario, parse_assignments

    return load_scenario(scenario, parse_assignments(assignments or []), is_for_run=is_for_run)
