"""Delivery, throughput, latency and outages: end to end, or hop by hop.

Tables are read a part at a time into a few narrow arrays, so that a long run fits in memory.
"""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd

from cosim.analysis.broadcasts import decoded_at_s, receptions
from cosim.analysis.unicasts import ON_TIME_MS
from cosim.results.stored_run import StoredRun, batches, recorded_span_s

Grouping = Literal["direction", "flow", "vehicle", "hops", "link", "pair"]

PEER_TO_PEER = "sideways"
"""The direction of packets that neither start nor end at the cloud, as programs read it."""

_IP_AND_UDP_BYTES = 28
_LOST, _DELIVERED, _UNDECIDED = 0, 1, 2
_ATTEMPT = np.dtype(
    [
        ("start_s", "f8"),
        ("latency_ms", "f4"),
        ("flow", "i4"),
        ("group", "i4"),
        ("bytes", "u2"),
        ("state", "u1"),
    ]
)
_FIGURES = ["sent", "delivered", "in_flight", "delivery_ratio", "on_time_ratio", "throughput_kbps"]
_FIGURES += ["latency_p50_ms", "latency_p90_ms", "latency_p99_ms", "longest_outage_s"]


class _Numbering:
    """Gives each distinct row of keys one number, across batches."""

    def __init__(self) -> None:
        self.numbers: dict[tuple[Any, ...], int] = {}

    def of(self, keys: pd.DataFrame) -> np.ndarray:
        if keys.empty:
            return np.empty(0, np.int32)
        local = (
            keys.groupby(list(keys), observed=True, dropna=False, sort=False).ngroup().to_numpy()
        )
        firsts = keys.iloc[np.unique(local, return_index=True)[1]].astype(object)
        rows = firsts.where(firsts.notna(), None).itertuples(index=False, name=None)
        numbers = [self.numbers.setdefault(row, len(self.numbers)) for row in rows]
        return np.asarray(np.array(numbers, np.int32)[local])


def delivery(run: StoredRun, by: Grouping, **filters: Any) -> pd.DataFrame:
    """`filters` choose packets by `kind`, `vehicle` (source or destination) and time sent."""
    groups = _Numbering()
    per_hop = by in ("link", "pair")
    parts = (_hops if per_hop else _end_to_end)(run, by, groups, filters)
    attempts = np.concatenate([np.empty(0, _ATTEMPT), *parts])
    broadcasts = _broadcasts(run, by, groups, filters)
    broadcasts["flow"] += attempts["flow"].max(initial=-1) + 1
    attempts = np.concatenate([attempts, broadcasts])
    outage_s = _longest_outages_s(attempts, len(groups.numbers))

    start_s, end_s = recorded_span_s(run)
    window_s = min(end_s, filters.get("to_s") or end_s) - max(start_s, filters.get("from_s") or 0)
    order = np.argsort(attempts["group"], kind="stable")
    edges = np.cumsum(np.bincount(attempts["group"], minlength=len(groups.numbers)))
    rows = []
    for (key, number), places in zip(groups.numbers.items(), np.split(order, edges), strict=False):
        if len(places):
            group_window_s = None if by in ("flow", "vehicle") else window_s
            rows.append(
                [*key, *_figures(attempts[places], group_window_s, end_s), outage_s[number]]
            )
    names = {"flow": ["source", "destination"], "pair": ["tx", "rx"]}.get(by, [by])
    table = pd.DataFrame(rows, columns=names + _FIGURES).sort_values(names, ignore_index=True)
    table = table.astype({"hops": "Int64"}) if by == "hops" else table
    table = table.drop(columns="on_time_ratio") if per_hop else table
    table.attrs["has_broadcasts"] = len(broadcasts) > 0
    return table


def _end_to_end(
    run: StoredRun, by: Grouping, groups: _Numbering, filters: dict[str, Any]
) -> Iterator[np.ndarray]:
    flows = _Numbering()
    columns = ["source", "destination", "hops", "sent_s", "latency_ms", "fate", "size_bytes"]
    for rows in batches(run, "journeys", columns, **filters):
        rows = rows[rows.destination.notna()].copy()
        downward = (rows.source == "cloud").to_numpy()
        if by == "vehicle":
            rows["vehicle"] = np.where(downward, rows.destination, rows.source)
        elif by == "direction":
            upward = (rows.destination == "cloud").to_numpy()
            codes = np.select([downward, upward], [0, 1], 2)
            rows["direction"] = pd.Categorical.from_codes(codes, ["down", "up", PEER_TO_PEER])
        attempts = np.empty(len(rows), _ATTEMPT)
        attempts["start_s"], attempts["latency_ms"] = rows.sent_s, rows.latency_ms
        attempts["flow"] = flows.of(rows[["source", "destination"]])
        attempts["group"] = groups.of(rows[["source", "destination"] if by == "flow" else [by]])
        attempts["bytes"] = rows.size_bytes - _IP_AND_UDP_BYTES
        attempts["state"] = _states(rows.fate)
        yield attempts


def _broadcasts(
    run: StoredRun, by: Grouping, groups: _Numbering, filters: dict[str, Any]
) -> np.ndarray:
    """One attempt for each radio in range, which stands for the destination."""
    rows = receptions(run, with_weak=by in ("flow", "pair"), **filters)
    if by in ("link", "pair"):
        rows = rows[rows.tx.notna()]
    is_down = (rows.link == "downlink").to_numpy()
    rows = rows.assign(
        direction="broadcast",
        hops=np.where(rows.tx.notna(), 1.0, np.nan),
        vehicle=np.where(is_down, rows.rx, rows.source),
    )
    attempts = np.empty(len(rows), _ATTEMPT)
    attempts["start_s"], attempts["latency_ms"] = rows.sent_s, rows.latency_ms
    attempts["flow"] = _Numbering().of(rows[["source", "rx"]])
    keys = {"flow": ["source", "rx"], "pair": ["tx", "rx"]}.get(by, [by])
    attempts["group"] = groups.of(rows[keys])
    attempts["bytes"] = (rows.size_bytes - _IP_AND_UDP_BYTES).clip(0)  # Discovery has no IP
    attempts["state"] = _states(rows.fate)
    return attempts


def _states(fates: pd.Series) -> np.ndarray:
    return np.select([fates == "delivered", fates == "in_flight"], [_DELIVERED, _UNDECIDED], _LOST)


def _hops(
    run: StoredRun, by: Grouping, groups: _Numbering, filters: dict[str, Any]
) -> Iterator[np.ndarray]:
    """One attempt for each hop that a packet began, however many frames it took."""
    last_id = max(
        (int(rows.packet_id.max()) for rows in batches(run, "journeys", ["packet_id"])), default=0
    )
    ready_s = np.full(last_id + 2, np.nan)  # When each packet was ready for its next hop
    sizes, states = np.zeros(len(ready_s), np.uint16), np.zeros(len(ready_s), np.uint8)
    columns = ["packet_id", "sent_s", "fate", "size_bytes", "destination"]
    for rows in batches(run, "journeys", columns, **filters):
        rows = rows[rows.destination.notna()]
        ready_s[rows.packet_id] = rows.sent_s
        sizes[rows.packet_id] = rows.size_bytes - _IP_AND_UDP_BYTES
        states[rows.packet_id] = _states(rows.fate)

    pairs = _Numbering()
    unfinished = np.full((len(ready_s), 2), -1, np.int32)  # The pair and group of a hop under way
    hops_done = np.zeros(len(ready_s), np.uint8)
    columns = ["time_s", "packet_id", "link", "tx", "rx", "outcome", "hop"]
    for rows in batches(
        run, "packets", columns, kind=filters.get("kind"), from_s=filters.get("from_s")
    ):
        rows = rows[~np.isnan(ready_s[np.minimum(rows.packet_id, last_id + 1)])]
        rows = rows.assign(
            flow=pairs.of(rows[["tx", "rx"]]),
            group=groups.of(rows[["tx", "rx"] if by == "pair" else ["link"]]),
            end_s=decoded_at_s(run, rows),
        )
        done = rows[rows.outcome == "delivered"]
        start_s = done.groupby("packet_id").end_s.shift().to_numpy()
        start_s = np.where(np.isnan(start_s), ready_s[done.packet_id], start_s)
        attempts = np.empty(len(done), _ATTEMPT)
        attempts["start_s"], attempts["latency_ms"] = start_s, (done.end_s - start_s) * 1000
        attempts["flow"], attempts["group"] = done.flow, done.group
        attempts["bytes"], attempts["state"] = sizes[done.packet_id], _DELIVERED
        yield attempts

        latest = done.drop_duplicates("packet_id", keep="last")
        ready_s[latest.packet_id] = latest.end_s
        hops_done[latest.packet_id] = latest.hop
        unfinished[latest.packet_id] = -1
        # A sender that missed the acknowledgement sends copies over a hop that is done.
        onward = rows[rows.hop > hops_done[rows.packet_id]]
        latest = onward.drop_duplicates("packet_id", keep="last")
        unfinished[latest.packet_id] = latest[["flow", "group"]]

    stuck = np.flatnonzero(unfinished[:, 0] >= 0)
    attempts = np.empty(len(stuck), _ATTEMPT)
    attempts["start_s"], attempts["latency_ms"] = ready_s[stuck], np.nan
    attempts["flow"], attempts["group"] = unfinished[stuck].T
    attempts["bytes"], attempts["state"] = sizes[stuck], states[stuck]
    yield attempts


def _longest_outages_s(attempts: np.ndarray, group_count: int) -> np.ndarray:
    """An outage lasts from the sending of a lost packet to that of the flow's next one that
    arrives, or of its last. It counts for the group of the packet with which it began.
    """
    order = np.lexsort((attempts["start_s"], attempts["flow"]))
    order = order[attempts["state"][order] != _UNDECIDED]
    flows, lost = attempts["flow"][order], attempts["state"][order] == _LOST
    has_next = np.append(flows[1:] == flows[:-1], False)[: len(flows)]
    goes_on = lost & has_next & np.roll(lost, -1)
    firsts = np.flatnonzero(lost & ~np.roll(goes_on, 1))
    lasts = np.flatnonzero(lost & ~goes_on)
    began, ended = order[firsts], order[lasts + has_next[lasts]]
    longest_s = np.zeros(group_count)
    lengths_s = attempts["start_s"][ended] - attempts["start_s"][began]
    np.maximum.at(longest_s, attempts["group"][began], lengths_s)
    return longest_s


def _figures(attempts: np.ndarray, window_s: float | None, end_s: float) -> list[float]:
    """With no window, throughput is over the time for which the group was sending."""
    sent = len(attempts)
    delivered = attempts["state"] == _DELIVERED
    in_flight = int((attempts["state"] == _UNDECIDED).sum())
    if window_s is None:
        window_s = float(np.ptp(attempts["start_s"])) * sent / max(1, sent - 1)
    latency_ms = attempts["latency_ms"][delivered]
    judged_ms = attempts["latency_ms"][attempts["start_s"] <= end_s - ON_TIME_MS / 1000]
    kilobits = attempts["bytes"][delivered].sum(dtype=np.int64) * 8 / 1000
    return [
        sent,
        len(latency_ms),
        in_flight,
        len(latency_ms) / (sent - in_flight) if sent > in_flight else np.nan,
        float(np.mean(judged_ms <= ON_TIME_MS)) if len(judged_ms) else np.nan,
        kilobits / window_s if window_s > 0 else np.nan,
        *(np.percentile(latency_ms, [50, 90, 99]).tolist() if len(latency_ms) else [np.nan] * 3),
    ]
