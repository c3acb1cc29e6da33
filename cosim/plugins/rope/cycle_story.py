"""Why one vehicle took its path: from its report, through orders and checks, to its switchover."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import pandas as pd

from cosim.analysis.views import Question, View
from cosim.base.errors import InputError
from cosim.plugins.relay.parameters import Parameters
from cosim.plugins.rope.plugin import MESSAGE_KINDS
from cosim.results.stored_run import StoredRun, recorded_span_s

_COLUMNS = ["time_s", "step", "rank", "path", "strength_dbm", "result", "packet_id"]
_CONTROL = [kind.name for kind in MESSAGE_KINDS]
_SAME_INSTANT_S = 1e-7

Row = dict[str, Any]


def view_cycle(run: StoredRun, question: Question) -> View:
    assert question.vehicle is not None and question.cycle_s is not None
    return View(cycle_story(run, question.vehicle, question.cycle_s))


def cycle_story(run: StoredRun, vehicle: str, time_s: float) -> pd.DataFrame:
    paths = run.read("paths", vehicle=vehicle, time_s=time_s)
    if paths.empty:
        times_s = run.read("paths", ["time_s"], vehicle=vehicle).time_s
        span = (times_s.min(), times_s.max()) if len(times_s) else recorded_span_s(run)
        raise InputError(
            f"--cycle: {vehicle!r} has no switchover at {time_s:g} s. Give a whole cycle from "
            f"{span[0]:g} to {span[1]:g}, while it is on the map."
        )
    (outcome,) = paths.itertuples()
    messages = run.read("journeys", kind=_CONTROL, from_s=time_s - Parameters.cycle_s, to_s=time_s)
    messages = messages.sort_values("packet_id")
    candidates = list(run.read("candidates", vehicle=vehicle, time_s=time_s).itertuples())

    reports = messages[(messages.kind == "report") & (messages.source == vehicle)]
    rows = [_message(report) for report in reports.itertuples()]
    rows.append(
        {"step": "warning", "strength_dbm": outcome.predicted_dbm, "result": _warning(outcome)}
    )
    orders = list(_orders(messages, vehicle, candidates))
    checks = [row for candidate in candidates for row in _check(run, messages, candidate)]
    rounds = [each for each in candidates if pd.notna(each.path_id)]
    checked_s = min((each.deadline_s for each in rounds), default=time_s) - _SAME_INSTANT_S
    rows += [row for row in orders if row["time_s"] < checked_s]
    rows += [*checks, *(row for row in orders if row["time_s"] >= checked_s)]
    rows.append(_switch(outcome))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"rank": "Int64", "packet_id": "Int64"})


def _warning(outcome: Any) -> str:
    if pd.isna(outcome.planned_by):
        return "none: the controller made no plan for it"
    truth = "no signal" if pd.isna(outcome.direct_dbm) else f"{outcome.direct_dbm:.1f} dBm"
    verdict = "warned" if outcome.warned else "not warned"
    sigma = (
        "" if pd.isna(outcome.predicted_sigma_db) else f"; σ {outcome.predicted_sigma_db:.1f} dB"
    )
    return f"{verdict}{sigma}; the direct link then had {truth}"


def _switch(outcome: Any) -> Row:
    quality = (
        "qualified" if outcome.qualified else "unqualified" if len(outcome.path) else "no path"
    )
    result = f"{outcome.chosen_by}, {quality}"
    if pd.notna(outcome.planned_by) and outcome.planned_by != outcome.chosen_by:
        result += (
            f"; the order for {outcome.planned_by} did not arrive in time, or its way had broken"
        )
    path = " > ".join(outcome.path)
    return {
        "time_s": outcome.time_s,
        "step": "switch",
        "path": path,
        "strength_dbm": outcome.strength_dbm,
        "result": result,
    }


def _message(message: Any) -> Row:
    return {
        "time_s": message.sent_s,
        "step": message.kind,
        "path": f"{message.source} > {message.destination}",
        "result": _fate(message),
        "packet_id": message.packet_id,
    }


def _fate(message: Any) -> str:
    if message.fate != "delivered":
        return str(message.fate)
    way = f" over {message.hops:.0f} hops" if message.hops > 1 else ""
    return f"delivered after {message.latency_ms:.1f} ms{way}"


def _answers(messages: pd.DataFrame, kind: str, message: Any) -> Iterator[Any]:
    """A station answers at the instant at which a message arrives."""
    if message.fate == "delivered":
        is_then = (messages.sent_s - message.ended_s).abs() < _SAME_INSTANT_S
        is_answer = (messages.kind == kind) & (messages.source == message.destination)
        yield from messages[is_then & is_answer].itertuples()


def _orders(messages: pd.DataFrame, vehicle: str, candidates: list[Any]) -> Iterator[Row]:
    """The vehicle's own, and those of its relays' check orders that had to be repeated."""
    relays = {name for each in candidates if len(each.measured_dbm) for name in each.path[1:-1]}
    checks = messages[messages.kind == "check_order"]
    troubled = relays.intersection(checks.destination[checks.attempt > 1])
    its_orders = messages.kind.isin(["check_order", "path_order"]) & (
        messages.destination == vehicle
    )
    of_relays = (messages.kind == "check_order") & messages.destination.isin(troubled)
    for order in messages[its_orders | of_relays].itertuples():
        row = _message(order)
        if order.attempt > 1:
            row["result"] = f"attempt {order.attempt}, for want of an answer: {row['result']}"
        if ack := next(_answers(messages, "order_ack", order), None):
            row["result"] += f"; acknowledgement {ack.packet_id} {_fate(ack)}"
        yield row


def _check(run: StoredRun, messages: pd.DataFrame, candidate: Any) -> Iterator[Row]:
    checked = pd.notna(candidate.path_id)
    yield {
        "time_s": candidate.due_s if checked else None,
        "step": "candidate",
        "rank": candidate.rank,
        "path": " > ".join(candidate.path),
        "strength_dbm": candidate.predicted_dbm,
        "result": candidate.verdict + (f" (path id {candidate.path_id:.0f})" if checked else ""),
    }
    in_round = messages[
        messages.sent_s.between(
            candidate.ordered_s - _SAME_INSTANT_S, candidate.deadline_s - _SAME_INSTANT_S
        )
    ]
    for link, measured_dbm in zip(pairwise(candidate.path), candidate.measured_dbm, strict=False):
        row = {"step": "lcm", "rank": candidate.rank, "path": " > ".join(link)}
        row |= _lcm(run, in_round, link, candidate.deadline_s)
        if pd.notna(measured_dbm):
            row |= {"strength_dbm": measured_dbm, "result": "reported"}
        yield row


def _lcm(run: StoredRun, in_round: pd.DataFrame, link: tuple[str, str], deadline_s: float) -> Row:
    """The LCM of one link, and why it was not reported if it was not."""
    if run.scenario["network"]["fidelity"] == "link":
        return {"result": "not reported: the link did not qualify"}
    sender, receiver = link
    lcms = in_round[
        (in_round.kind == "lcm") & (in_round.source == sender) & (in_round.destination == receiver)
    ]
    if lcms.empty:
        orders = in_round[(in_round.kind == "check_order") & (in_round.destination == sender)]
        if orders.empty:
            return {"result": "not sent: its order was not recorded"}
        order = next(orders.tail(1).itertuples())
        left = order.fate == "delivered" and order.ended_s < deadline_s
        result = "its sender had left the map" if left else f"its order was {_fate(order)}"
        return {"result": f"not sent: {result}", "packet_id": order.packet_id}

    lcm = next(lcms.itertuples())
    row = {"time_s": lcm.sent_s, "packet_id": lcm.packet_id}
    if lcm.fate != "delivered":
        return row | {"result": f"lost: {lcm.fate}"}
    if lcm.ended_s >= deadline_s:
        return row | {"result": f"too late: {_fate(lcm)}"}
    if receiver == "cloud":
        return row | {"result": "received: too weak, or soon out of range"}
    arrival = run.read("packets", ["rss_dbm"], packet_id=lcm.packet_id, outcome="delivered")
    row["strength_dbm"] = float(arrival.rss_dbm.iloc[0])
    if row["strength_dbm"] <= run.scenario["controller"]["rss_threshold_dbm"]:
        return row | {"result": "received: too weak"}
    if reports := " or ".join(map(_fate, _answers(in_round, "link_report", lcm))):
        return row | {"result": f"received, but its report was late or lost: {reports}"}
    return row | {"result": "received: soon out of range"}
