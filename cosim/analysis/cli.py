"""The commands `cosim trace` and `cosim report`."""

import sys
from enum import Enum
from pathlib import Path
from typing import Annotated, Any

import typer

from cosim.api import load
from cosim.errors import InputError


class By(str, Enum):
    direction = "direction"
    flow = "flow"
    vehicle = "vehicle"
    hops = "hops"
    link = "link"
    pair = "pair"


class Format(str, Enum):
    table = "table"
    csv = "csv"
    json = "json"


FromOption = Annotated[float | None, typer.Option("--from-s", help="From this time on.")]
ToOption = Annotated[float | None, typer.Option("--to-s", help="Until before this time.")]


def trace(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")],
    by: Annotated[
        By | None, typer.Option(help="Delivery by this; by default, by direction.")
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
        str | None, typer.Option(help="Only this kind; for delivery, service, or else other.")
    ] = None,
    from_s: FromOption = None,
    to_s: ToOption = None,
    form: Annotated[Format, typer.Option("--format")] = Format.table,
) -> None:
    """Delivery, losses, overhead, one packet's journey, or one vehicle's cycle."""
    from cosim.analysis import broadcasts, cycles, delivery, output, stories, tallies

    views = {"--by": by, "--losses": losses or None, "--overhead": overhead or None}
    views_given = [
        name
        for name, given in (views | {"--packet": packet, "--cycle": cycle}).items()
        if given is not None
    ]
    if len(views_given) > 1:
        raise InputError(f"{' and '.join(views_given)} are different views. Give one.")
    filters: dict[str, Any] = {"kind": kind, "from_s": from_s, "to_s": to_s}
    _require_sound(filters, is_story=packet is not None or cycle is not None)
    if (cycle is not None and vehicle is None) or (packet is not None and vehicle is not None):
        raise InputError("--cycle needs --vehicle ID, and --packet takes none.")

    run = load(folder)
    if vehicle is not None:
        stories.require_vehicle(run, vehicle)
    if run.manifest["status"] != "complete":
        print(
            f"Caution: the run is {run.manifest['status']}; this is what it recorded.",
            file=sys.stderr,
        )
    notes: list[str] = []
    if cycle is not None and vehicle is not None:
        table = cycles.cycle_story(run, vehicle, cycle)
    elif run.scenario["network"]["fidelity"] == "link":
        raise InputError(
            f"{folder} is a link-level run, which has no packets. Use --cycle, or run with "
            "--set network.fidelity=packet."
        )
    elif packet is not None:
        table = stories.packet_story(run, packet)
    elif losses or overhead:
        table = (tallies.losses if losses else tallies.overhead)(run, vehicle=vehicle, **filters)
    else:
        sent = {name for (name,) in tallies.count_by(run, "journeys", ["kind"])}
        filters["kind"] = kind or (
            "other" if "other" in sent and "service" not in sent else "service"
        )
        table = delivery.delivery(run, (by or By.direction).value, vehicle=vehicle, **filters)
        notes += ["Latencies are of the delivered packets alone: read them with delivery_ratio."]
        notes += [broadcasts.MEANING] * table.attrs["has_broadcasts"]
        if kind is None and {"service", "other"} <= sent:
            notes += ["These are the service's packets. For the applications', give --kind other."]
    output.print_table(table, form.value)
    if len(table):
        for note in notes:
            print(note, file=sys.stderr)


def _require_sound(filters: dict[str, Any], *, is_story: bool) -> None:
    from cosim.scenario.keys import PACKET_KINDS

    if is_story and any(value is not None for value in filters.values()):
        raise InputError("--packet and --cycle take no --kind, --from-s or --to-s. Leave them out.")
    if filters["kind"] not in (None, *PACKET_KINDS):
        raise InputError(f"--kind: {filters['kind']!r} is not one of {', '.join(PACKET_KINDS)}.")
    if None not in (filters["from_s"], filters["to_s"]) and not filters["from_s"] < filters["to_s"]:
        raise InputError("--from-s must be before --to-s.")


def report(
    folders: Annotated[
        list[Path], typer.Argument(metavar="RUN...", help="One run, or several to compare.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="By default report.html in the run, or under runs/."),
    ] = None,
    from_s: FromOption = None,
    to_s: ToOption = None,
) -> None:
    """Write a page with the figures and a replay. The times limit the replay alone."""
    from cosim.report.page import write_report

    print(f"Report: {write_report([load(folder) for folder in folders], out, from_s, to_s)}")
