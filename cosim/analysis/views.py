"""Chooses among the views of `cosim trace`, and says how each is to be read."""

from typing import Any, NamedTuple

import pandas as pd

from cosim.analysis import broadcasts, delivery, stories, tallies
from cosim.base.errors import InputError
from cosim.results.stored_run import StoredRun, kinds_of


class Question(NamedTuple):
    """The options of `cosim trace`."""

    by: delivery.Grouping | None
    losses: bool
    overhead: bool
    packet: int | None
    cycle_s: float | None
    vehicle: str | None
    kind: str | None
    from_s: float | None
    to_s: float | None


class View(NamedTuple):
    """A table, and what its reader should know."""

    table: pd.DataFrame
    notes: tuple[str, ...] = ()


def require_sound(question: Question) -> None:
    """Refuses options that do not go together, before any run is opened."""
    by, losses, overhead, packet, cycle_s, vehicle, kind, from_s, to_s = question
    views = {"--by": by, "--losses": losses or None, "--overhead": overhead or None}
    stories_asked = {"--packet": packet, "--cycle": cycle_s}
    given = [name for name, value in (views | stories_asked).items() if value is not None]
    if len(given) > 1:
        raise InputError(f"{' and '.join(given)} are different views. Give one.")
    if stories_asked.keys() & given and (kind, from_s, to_s) != (None, None, None):
        raise InputError("--packet and --cycle take no --kind, --from-s or --to-s. Leave them out.")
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


def view_packets(run: StoredRun, question: Question) -> View:
    """Any view but that of a cycle."""
    if run.scenario["network"]["fidelity"] == "link":
        raise InputError(
            f"{run.folder} is a link-level run, which has no packets. Use --cycle, or run with "
            "--set network.fidelity=packet."
        )
    if question.packet is not None:
        return View(stories.packet_story(run, question.packet))
    filters = {name: getattr(question, name) for name in ("vehicle", "kind", "from_s", "to_s")}
    if question.losses or question.overhead:
        return View((tallies.losses if question.losses else tallies.overhead)(run, **filters))
    return _view_delivery(run, question.by or "direction", filters)


def for_reading(table: pd.DataFrame) -> pd.DataFrame:
    """With the word that a person would expect, where programs rely on another."""
    return table.replace({"direction": {delivery.PEER_TO_PEER: "peer-to-peer"}})


def _view_delivery(run: StoredRun, by: delivery.Grouping, filters: dict[str, Any]) -> View:
    sent = {name for (name,) in tallies.count_by(run, "journeys", ["kind"])}
    applications = [kind for kind in kinds_of(run, "application") if kind in sent]
    usual = applications if applications and "service" not in sent else "service"
    table = delivery.delivery(run, by, **(filters | {"kind": filters["kind"] or usual}))
    notes = ["Latencies are of the delivered packets alone: read them with delivery_ratio."]
    notes += [broadcasts.MEANING] * table.attrs["has_broadcasts"]
    if filters["kind"] is None and applications and "service" in sent:
        kinds = " or ".join(applications)
        notes += [f"These are the service's packets. For the applications', give --kind {kinds}."]
    return View(table, tuple(notes))
