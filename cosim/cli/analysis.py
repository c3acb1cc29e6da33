"""The commands `cosim trace` and `cosim report`."""

import sys
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer


class By(str, Enum):
    """The values of `--by`."""

    direction = "direction"
    flow = "flow"
    vehicle = "vehicle"
    hops = "hops"
    link = "link"
    pair = "pair"
    distance = "distance"


class Format(str, Enum):
    """The values of `--format`."""

    table = "table"
    csv = "csv"
    json = "json"


FromOption = Annotated[float | None, typer.Option("--from-s", help="From this time on.")]
ToOption = Annotated[float | None, typer.Option("--to-s", help="Until before this time.")]


def trace(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")],
    by: Annotated[
        By | None,
        typer.Option(help="Delivery by this, by default by direction; or the PRR by distance."),
    ] = None,
    bin_m: Annotated[
        float | None,
        typer.Option("--bin-m", help="For --by distance: a multiple of 5; by default 50."),
    ] = None,
    losses: Annotated[bool, typer.Option("--losses", help="Losses by cause.")] = False,
    overhead: Annotated[bool, typer.Option("--overhead", help="Bytes on the air by kind.")] = False,
    packet: Annotated[
        int | None, typer.Option(metavar="ID", min=1, max=2**62, help="One packet, hop by hop.")
    ] = None,
    cycle: Annotated[
        float | None,
        typer.Option(metavar="TIME_S", help="How --vehicle got its path at this time."),
    ] = None,
    vehicle: Annotated[str | None, typer.Option(metavar="ID", help="Only this vehicle.")] = None,
    kind: Annotated[
        str | None,
        typer.Option(help="Only this kind; for delivery, service, or else the applications'."),
    ] = None,
    from_s: FromOption = None,
    to_s: ToOption = None,
    form: Annotated[Format, typer.Option("--format")] = Format.table,
) -> None:
    """Delivery, PRR, losses, overhead, one packet's hops, or one vehicle's cycle."""
    from cosim.analysis import output, views
    from cosim.analysis.run import open_run_folder

    grouping: views.By | None = by.value if by else None
    question = views.Question(
        grouping, losses, overhead, packet, cycle, vehicle, kind, from_s, to_s, bin_m
    )
    views.require_sound(question)
    run = open_run_folder(folder)
    views.require_known(run, question)
    if (status := run.manifest["status"]) != "complete":
        print(f"Caution: the run is {status}; this is what it recorded.", file=sys.stderr)
    table, notes = views.answer(run, question)
    output.print_table(views.for_reading(table) if form is Format.table else table, form.value)
    for note in notes if len(table) or question.losses else ():
        print(note, file=sys.stderr)


def report(
    folders: Annotated[
        list[Path],
        typer.Argument(metavar="RUN...", help="One run, several to compare, or a sweep."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="By default report.html in the run, or under runs/."),
    ] = None,
    from_s: FromOption = None,
    to_s: ToOption = None,
) -> None:
    """Write a page with the figures and a replay. The times limit the replay alone."""
    from cosim.analysis.report.page import write_report
    from cosim.analysis.run import open_run_folder
    from cosim.base.errors import InputError
    from cosim.sweep.report import write_sweep_report

    if any(
        (folder / "runs.parquet").exists() and (folder / "sweep.json").exists()
        for folder in folders
    ):
        if len(folders) > 1 or (from_s, to_s) != (None, None):
            raise InputError(
                "a sweep has a page of its own, with no replay. Give its folder alone."
            )
        print(f"Report: {write_sweep_report(folders[0], out)}")
        return
    runs = [open_run_folder(folder) for folder in folders]
    print(f"Report: {write_report(runs, out, from_s, to_s)}")
