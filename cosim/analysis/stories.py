"""What happened to one packet, and why one vehicle took its path."""

import difflib
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import pandas as pd

from cosim.analysis.run import Run, batches, recorded_span_s
from cosim.errors import InputError
from pyrope.parameters import CHECK_LEADS_S, CHECK_TIMER_S, Parameters

_PACKET_COLUMNS = ["time_s", "event", "hop", "tx", "rx", "link", "frame", "attempt", "size_bytes"]
_PACKET_COLUMNS += ["rss_dbm", "sinr_db", "outcome"]
_CYCLE_COLUMNS = ["time_s", "step", "rank", "path", "strength_dbm", "result", "packet_id"]
_SAME_INSTANT_S = 1e-7

Row = dict[str, Any]


def require_vehicle(run: Run, vehicle: str) -> None:
    known: set[str] = set()
    for table, column in (("vehicles", "vehicle"), ("journeys", "source")):
        for rows in batches(run, table, [column]):
            known.update(rows[column].cat.categories)
            if vehicle in known:
                return
    nearest = difflib.get_close_matches(vehicle, known, n=1, cutoff=0)
    cure = f"The nearest is {nearest[0]!r}." if nearest else "It has none."
    raise InputError(f"--vehicle: {run.folder} has no vehicle {vehicle!r}. {cure}")


def packet_story(run: Run, packet_id: int) -> pd.DataFrame:
    journey = run.read("journeys", packet_id=packet_id)
    frames = run.read("packets", packet_id=packet_id).assign(event="frame").to_dict("records")
    if journey.empty and not frames:
        raise InputError(
            f"--packet: {run.folder} has no packet {packet_id}. Take a packet_id from "
            "journeys.parquet, or from a vehicle's --cycle."
        )
    if journey.empty:
        rows = [*frames, {"event": "end", "outcome": "under way when the run stopped"}]
    else:
        (own,) = journey.itertuples()
        sent = {"time_s": own.sent_s, "event": f"{own.kind} sent", "size_bytes": own.size_bytes}
        ended = {"time_s": own.ended_s, "event": "end", "outcome": own.fate}
        rows = [sent | {"tx": own.source, "rx": own.destination}, *frames, ended]
    whole_numbers = dict.fromkeys(("hop", "frame", "attempt", "size_bytes"), "Int64")
    return pd.DataFrame(rows, columns=_PACKET_COLUMNS).astype(whole_numbers)


def cycle_story(run: Run, vehicle: str, time_s: float) -> pd.DataFrame:
    """From the vehicle's report to its switchover at `time_s`."""
    paths = run.read("paths", vehicle=vehicle, time_s=time_s)
    if paths.empty:
        times_s = run.read("paths", ["time_s"], vehicle=vehicle).time_s
        span = (times_s.min(), times_s.max()) if len(times_s) else recorded_span_s(run)
        raise InputError(
            f"--cycle: {vehicle!r} has no switchover at {time_s:g} s. Give a whole cycle from "
            f"{span[0]:g} to {span[1]:g}, while it is on the map."
        )
    (own,) = paths.itertuples()
    control = ["report", "check_order", "lcm", "link_report", "path_order"]
    start_s = time_s - Parameters.cycle_s
    messages = run.read("journeys", kind=control, from_s=start_s, to_s=time_s)

    rows = list(_messages(messages, "report", source=vehicle))
    rows.append({"step": "warning", "strength_dbm": own.predicted_dbm, "result": _warning(own)})
    for candidate in run.read("candidates", vehicle=vehicle, time_s=time_s).itertuples():
        rows += _check(run, messages, candidate)
    rows += _messages(messages, "path_order", destination=vehicle)
    quality = "qualified" if own.qualified else "unqualified" if len(own.path) else "no path"
    missed = pd.notna(own.planned_by) and own.planned_by != own.chosen_by
    rows.append(
        {
            "time_s": time_s,
            "step": "switch",
            "path": " > ".join(own.path),
            "strength_dbm": own.strength_dbm,
            "result": f"{own.chosen_by}, {quality}"
            + missed * f"; the order for {own.planned_by} did not arrive in time",
        }
    )
    return pd.DataFrame(rows, columns=_CYCLE_COLUMNS).astype(
        {"rank": "Int64", "packet_id": "Int64"}
    )


def _warning(own: Any) -> str:
    if pd.isna(own.planned_by):
        return "none: the controller had no report from it"
    truth = "no signal" if pd.isna(own.direct_dbm) else f"{own.direct_dbm:.1f} dBm"
    verdict = "warned" if own.warned else "not warned"
    sigma = "" if pd.isna(own.predicted_sigma_db) else f"; σ {own.predicted_sigma_db:.1f} dB"
    return f"{verdict}{sigma}; the direct link then had {truth}"


def _messages(messages: pd.DataFrame, kind: str, **ends: str) -> Iterator[Row]:
    chosen = messages[messages.kind == kind]
    for column, station in ends.items():
        chosen = chosen[chosen[column] == station]
    for message in chosen.itertuples():
        yield {
            "time_s": message.sent_s,
            "step": kind,
            "path": f"{message.source} > {message.destination}",
            "result": _fate(message),
            "packet_id": message.packet_id,
        }


def _fate(message: Any) -> str:
    delivered = message.fate == "delivered"
    return f"delivered after {message.latency_ms:.1f} ms" if delivered else str(message.fate)


def _check(run: Run, messages: pd.DataFrame, candidate: Any) -> Iterator[Row]:
    start_s = candidate.time_s - CHECK_LEADS_S[min(candidate.rank, len(CHECK_LEADS_S)) - 1]
    checked = pd.notna(candidate.path_id)
    yield {
        "time_s": start_s if checked else None,
        "step": "candidate",
        "rank": candidate.rank,
        "path": " > ".join(candidate.path),
        "strength_dbm": candidate.predicted_dbm,
        "result": candidate.verdict + (f" (path id {candidate.path_id:.0f})" if checked else ""),
    }
    deadline_s = start_s + CHECK_TIMER_S
    in_round = messages[
        messages.sent_s.between(start_s - _SAME_INSTANT_S, deadline_s - _SAME_INSTANT_S)
    ]
    for link, measured_dbm in zip(pairwise(candidate.path), candidate.measured_dbm, strict=False):
        row = {"step": "lcm", "rank": candidate.rank, "path": " > ".join(link)}
        row |= _lcm(run, in_round, link, deadline_s)
        if pd.notna(measured_dbm):
            row |= {"strength_dbm": measured_dbm, "result": "reported"}
        yield row


def _lcm(run: Run, in_round: pd.DataFrame, link: tuple[str, str], deadline_s: float) -> Row:
    """The LCM of one link, and why it was not reported if it was not."""
    if run.scenario["network"]["fidelity"] == "link":
        return {"result": "not reported: the link did not qualify"}
    sender, receiver = link
    lcms = in_round[
        (in_round.kind == "lcm") & (in_round.source == sender) & (in_round.destination == receiver)
    ]
    if lcms.empty:
        order = next(_messages(in_round, "check_order", destination=sender), {})
        result = f"not sent: its order was {order.get('result', 'not recorded')}"
        return {"result": result, "packet_id": order.get("packet_id")}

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
    # A receiver reports at the instant at which the LCM arrives.
    answers = in_round[(in_round.sent_s - lcm.ended_s).abs() < _SAME_INSTANT_S]
    if row["strength_dbm"] <= run.scenario["controller"]["rss_threshold_dbm"]:
        return row | {"result": "received: too weak"}
    if reports := [r["result"] for r in _messages(answers, "link_report", source=receiver)]:
        return row | {
            "result": f"received, but its report was late or lost: {' or '.join(reports)}"
        }
    return row | {"result": "received: soon out of range"}
