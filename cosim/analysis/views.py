"""Chooses among the views of `cosim trace`, and says how each is to be read."""

from typing import Any, Literal, NamedTuple

import pandas as pd

from cosim.analysis import broadcasts, delivery, stories, tallies
from cosim.base.errors import InputError
from cosim.results.stored_run import StoredRun, kinds_of
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry

By = delivery.Grouping | Literal["distance"]


class Question(NamedTuple):
    """The options of `cosim trace`."""

    by: By | None
    losses: bool
    overhead: bool
    packet: int | None
    cycle_s: float | None
    vehicle: str | None
    kind: str | None
    from_s: float | None
    to_s: float | None
    bin_m: float | None = None


class View(NamedTuple):
    """A table, and what its reader should know."""

    table: pd.DataFrame
    notes: tuple[str, ...] = ()


def require_sound(question: Question) -> None:
    """Refuses options that do not go together, before any run is opened."""
    by, losses, overhead, packet, cycle_s, vehicle, kind, from_s, to_s, bin_m = question
    views = {"--by": by, "--losses": losses or None, "--overhead": overhead or None}
    stories_asked = {"--packet": packet, "--cycle": cycle_s}
    given = [name for name, value in (views | stories_asked).items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} are different views. Give one.")
    if stories_asked.keys() & given and (kind, from_s, to_s) != (None, None, None):
        raise InputError("--packet and --cycle take no --kind, --from-s or --to-s. Leave them out.")
    if bin_m is not None and given and by != "distance":
        raise InputError("--bin-m is for --by distance. Give that, or leave it out.")
    if by == "distance" and vehicle is not None:
        raise InputError("--by distance is counted over all vehicles. Leave --vehicle out.")
    if from_s is not None and to_s is not None and not from_s < to_s:
        raise InputError("--from-s must be before --to-s.")
    if (cycle_s is not None and vehicle is None) or (packet is not None and vehicle is not None):
        raise InputError("--cycle needs --vehicle ID, and --packet takes none.")


def require_known(run: StoredRun, question: Question) -> None:
    """Refuses a kind or a vehicle that this run does not have."""
    if question.kind not in (None, *kinds_of(run)):
        raise InputError(f"--kind: {question.kind!r} is not one of {', '.join(kinds_of(run))}.")
    if question.vehicle is not None:
        stories.require_vehicle(run, question.vehicle)


def answer(run: StoredRun, question: Question) -> View:
    if question.cycle_s is not None:
        return _ask_plugin("cycle", run, question)
    if run.scenario["network"]["fidelity"] == "link":
        raise InputError(
            f"{run.folder} is a link-level run, which has no packets. Use --cycle, or run with "
            "--set network.fidelity=packet."
        )
    if question.packet is not None:
        return View(stories.packet_story(run, question.packet))
    filters = {name: getattr(question, name) for name in ("vehicle", "kind", "from_s", "to_s")}
    if question.overhead:
        return View(tallies.overhead(run, **filters))
    if question.losses:
        counted = [kind for kind in run.manifest["counted_kinds"] if _is_unlisted(run, kind)]
        note = "What the receivers of the kind {} missed is not here. Give --by distance."
        return View(tallies.losses(run, **filters), tuple(map(note.format, counted)))
    sent = {name for (name,) in tallies.count_by(run, "journeys", ["kind"])}
    kind = question.kind or _choose_kind(run, sent)
    is_unlisted = _is_unlisted(run, kind)
    by = question.by or ("distance" if question.bin_m or is_unlisted else "direction")
    if by == "distance" and question.vehicle is None:
        return _ask_plugin("distance", run, question)
    if is_unlisted or by == "distance":
        raise InputError(
            f"the receivers of the kind {kind} were counted by distance, and not listed. Give --by "
            "distance with no --vehicle, or run it with --set trace.reception.listed=all."
        )
    return _view_delivery(
        run, by, filters | {"kind": kind}, sent if question.kind is None else set()
    )


def for_reading(table: pd.DataFrame) -> pd.DataFrame:
    """With the word that a person would expect, where programs rely on another."""
    return table.replace({"direction": {delivery.PEER_TO_PEER: "peer-to-peer"}})


def _ask_plugin(view: str, run: StoredRun, question: Question) -> View:
    if view not in registry().trace_views:
        raise InputError(f"no installed plug-in has a view by {view}. Give another.")
    found: View = resolve(registry().trace_views[view])(run, question)
    return found


def _choose_kind(run: StoredRun, sent: set[str]) -> str | list[str]:
    """The service, or else the applications' kinds, or else the beacons."""
    applications = [kind for kind in kinds_of(run, "application") if kind in sent]
    if "service" in sent:
        return "service"
    return applications or ("beacon" if "beacon" in sent else "service")


def _is_unlisted(run: StoredRun, kind: str | list[str]) -> bool:
    """Whether every frame of that kind is of a broadcast whose receivers have no rows."""
    outcomes = run.manifest["counted_kinds"] and tallies.count_by(
        run, "packets", ["outcome"], kind=kind
    )
    return bool(outcomes) and set(outcomes or ()) == {("counted",)}


def _view_delivery(
    run: StoredRun, by: delivery.Grouping, filters: dict[str, Any], others_sent: set[str]
) -> View:
    table = delivery.delivery(run, by, **filters)
    notes = ["Latencies are of the delivered packets alone: read them with delivery_ratio."]
    notes += [broadcasts.MEANING] * table.attrs["has_broadcasts"]
    applications = [kind for kind in kinds_of(run, "application") if kind in others_sent]
    if applications and "service" in others_sent:
        kinds = " or ".join(applications)
        notes += [f"These are the service's packets. For the applications', give --kind {kinds}."]
    if "beacon" in others_sent and filters["kind"] != "beacon":
        notes += ["For the beacons, give --by distance."]
    return View(table, tuple(notes))
