"""`cosim module`. Each sub-command imports what it needs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.base.errors import InputError, RunError

app = typer.Typer(help="Write, build and test ns-3 modules.", no_args_is_help=True)

Folders = Annotated[
    list[Path], typer.Argument(metavar="DIR...", help="A module, and any that it depends on.")
]


@app.command()
def new(
    name: Annotated[Path, typer.Argument(help="The new folder, such as rain.")],
    template: Annotated[str, typer.Option(help="loss, application or radio.")] = "loss",
) -> None:
    """Write a working module, with a test, an example and a scenario that uses it."""
    from cosim.modules.scaffold import write_module

    write_module(name, template)
    print(f"Wrote {name}. Edit {next(name.glob('model/*.cc'))}, then:")
    print(f"  cosim module test {name}\n  cosim run {name / 'scenario.json'}")


@app.command()
def build(folders: Folders) -> None:
    """Build what has changed. A run does this by itself."""
    from cosim.base.progress import Progress
    from cosim.modules.build import build_modules

    print(f"Built: {build_modules([f.resolve() for f in folders], Progress(shown=True))}")


@app.command()
def test(
    folders: Folders,
    examples: Annotated[bool, typer.Option(help="Run the examples too.")] = True,
) -> None:
    """Build and run the test suites and the examples."""
    from cosim.modules.build import build_tree, run_tests

    with build_tree([folder.resolve() for folder in folders], "all", "module-tests") as tree:
        status, output = run_tests(tree, with_examples=examples)
    print(f"{output}Programs: {tree / 'bin'}")
    if status:
        raise RunError("a test failed, or there is none.")


@app.command("list")
def list_modules(
    folders: Annotated[
        list[Path] | None, typer.Argument(metavar="[DIR]...", help="Modules to describe.")
    ] = None,
) -> None:
    """List the modules; or for those given, their types, attributes and trace sources."""
    from cosim.base import installed
    from cosim.base.progress import Progress
    from cosim.modules.build import build_modules, module_name
    from cosim.run.trial import describe_types

    if folders:
        built = build_modules([folder.resolve() for folder in folders], Progress(shown=True))
        print(*describe_types(built), sep="\n")
        return
    lists = sorted([*Path().glob("*/CMakeLists.txt"), *Path().glob("*/*/CMakeLists.txt")])
    here = [file.parent for file in lists if "build_lib(" in file.read_text(errors="replace")]
    print("ns-3:", *installed.modules_in(installed.ns3_folder() / "lib64"))
    print("rope-cosim:", *installed.modules_in(installed.built_folder() / "lib"))
    print("In this folder:", *[f"{module_name(folder)} ({folder})" for folder in here] or ["none"])


def attributes(
    pattern: Annotated[str, typer.Argument(help="Part of a type's name, such as sidelink.")],
) -> None:
    """List the attributes and trace sources of ns-3's types and ours, with their defaults."""
    from cosim.run.trial import describe_types

    if not (lines := describe_types(None, pattern)):
        raise InputError(f"no type has {pattern!r} in its name. Give a part of one, as sidelink.")
    print(*lines, sep="\n")
