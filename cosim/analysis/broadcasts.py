"""A broadcast has no one fate: it is received, or not, by each radio in its range."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.base.stations import base_station_name
from cosim.results.stored_run import StoredRun, batches

MEANING = (
    "A broadcast counts once for each radio in its range: one that had a signal strong enough to "
    "decode, or that its cell serves. By flow and pair, weaker ones count too. One that was never "
    "on the air counts once."
)
_END_TO_END_COLUMNS = ["packet_id", "source", "sent_s", "size_bytes", "fate"]
_FRAME_COLUMNS = ["packet_id", "time_s", "link", "tx", "rx", "rss_dbm"]
_TOO_WEAK = ["weak_signal", "out_of_range"]
_FLAGS = ["arrived", "is_weak", "was_sending"]
_TEXT_COLUMNS = ("source", "fate", "link", "tx", "rx")


def decoded_at_s(run: StoredRun, frames: pd.DataFrame) -> pd.Series:
    """For rows of packets.parquet, with `time_s` and `link`."""
    v2v_s, uu_s = run.manifest["v2v_frame_s"], run.manifest["uu_frame_s"]
    return frames.time_s + np.where(frames.link == "sidelink", v2v_s, uu_s)


def receptions(
    run: StoredRun, vehicle: str | None = None, *, with_weak: bool = False, **filters: Any
) -> pd.DataFrame:
    """A row for each broadcast and each radio in its range, with `fate` and `latency_ms` there.

    `filters` choose broadcasts by `kind` and time sent, and `vehicle` a sender or a receiver. Those
    whose receivers were only counted are left out.
    """
    unlisted = run.manifest["counted_kinds"]
    sites = ["cloud", *map(base_station_name, range(len(run.manifest["base_stations_m"])))]
    # Of an unlisted kind, those that were never on the air would be all that is left.
    sent = _joined(
        [
            rows.loc[
                rows.destination.isna()
                & (rows.fate != "withdrawn")
                & (~rows.kind.isin(unlisted) | rows.source.isin(sites)),
                _END_TO_END_COLUMNS,
            ]
            for rows in batches(
                run, "journeys", [*_END_TO_END_COLUMNS, "destination", "kind"], **filters
            )
        ],
        _END_TO_END_COLUMNS,
    )
    parts = []
    if len(sent):
        wanted = {name: filters.get(name) for name in ("kind", "from_s")}
        for rows in batches(run, "packets", [*_FRAME_COLUMNS, "outcome"], **wanted):
            rows = rows[rows.packet_id.isin(sent.packet_id)]
            flags = {
                "arrived": rows.outcome == "delivered",
                "is_weak": rows.outcome.isin(_TOO_WEAK),
                "was_sending": rows.outcome == "half_duplex",
            }
            parts.append(rows[_FRAME_COLUMNS].assign(**flags))
    # A packet may reach one radio in pieces, and in a cell with repeats.
    frames = _joined(parts, [*_FRAME_COLUMNS, *_FLAGS]).astype(dict.fromkeys(_FLAGS, bool))
    frames["is_weak"] = _find_weak(frames)
    frames = frames.sort_values(["arrived", "is_weak"], ascending=[True, False], kind="stable")
    frames = frames.drop_duplicates(["packet_id", "rx"], keep="last")
    frames = frames[frames.rx.notna() | ~frames.duplicated("packet_id", keep=False)]

    rows = sent.merge(frames, how="left", on="packet_id")
    rows = rows if with_weak else rows[~rows.is_weak.eq(True)].copy()
    arrived = rows.arrived.eq(True).to_numpy()
    waits = (rows.fate == "in_flight").to_numpy()
    fates = np.select([arrived, waits], [0, 1], 2)
    rows["fate"] = pd.Categorical.from_codes(fates, ["delivered", "in_flight", "lost"])
    latency_ms = (decoded_at_s(run, rows) - rows.sent_s).astype(float) * 1000
    rows["latency_ms"] = latency_ms.where(arrived)
    if vehicle is not None:
        rows = rows[(rows.source == vehicle) | (rows.rx == vehicle)]
    return rows.drop(columns=["time_s", "rss_dbm", *_FLAGS])


def _find_weak(frames: pd.DataFrame) -> pd.Series:
    """On the V2V radio. One that was sending never tried, and is judged by those that did."""
    is_v2v = frames.link == "sidelink"
    tried = frames[is_v2v & ~frames.was_sending & frames.rss_dbm.notna()]
    least_dbm = tried.rss_dbm.quantile(tried.is_weak.mean()) if tried.is_weak.any() else -np.inf
    return is_v2v & (frames.is_weak | (frames.was_sending & (frames.rss_dbm < least_dbm)))


def _joined(parts: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    """Text stays in categories, though each part has its own."""
    if not (parts := [part for part in parts if len(part)]):
        empty = pd.DataFrame(columns=columns, dtype=float).astype({"packet_id": int})
        return empty.astype({name: object for name in columns if name in _TEXT_COLUMNS})
    for name in (name for name in columns if name in _TEXT_COLUMNS):
        names = sorted({each for part in parts for each in part[name].cat.categories})
        parts = [part.assign(**{name: part[name].cat.set_categories(names)}) for part in parts]
    return pd.concat(parts, ignore_index=True)
