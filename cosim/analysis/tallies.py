"""Losses by cause, and what control costs."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from cosim.results.stored_run import StoredRun, batches, kinds_of

_UNITS = ("reception", "frame", "packet")  # Shown from the last
_NO_LOSS = ("delivered", "segment_delivered", "broadcast", "in_flight", "counted")


def count_by(
    run: StoredRun, table: str, columns: list[str], **filters: Any
) -> Counter[tuple[str, ...]]:
    counts: Counter[tuple[str, ...]] = Counter()
    for rows in batches(run, table, columns, **filters):
        counts.update({key: int(n) for key, n in rows.value_counts().items() if n})
    return counts


def losses(run: StoredRun, **filters: Any) -> pd.DataFrame:
    """Packets that were dropped for good, then unicast frames that were lost, which HARQ may mend,
    then receptions of a broadcast's frames that failed, one for each radio in range.

    A share is of the packets of that kind, or of its frames or receptions on that link.
    """
    fates = count_by(run, "journeys", ["kind", "fate"], **filters)
    outcomes: Counter[tuple[str, ...]] = Counter()
    for part in batches(run, "packets", ["destination", "kind", "link", "outcome"], **filters):
        part["destination"] = np.where(part.destination.isna(), "reception", "frame")
        outcomes.update({key: int(n) for key, n in part.value_counts().items() if n})
    rows: list[tuple[object, ...]]
    rows = [("packet", kind, "all", fate, count) for (kind, fate), count in fates.items()]
    rows += [(*key, count) for key, count in outcomes.items()]
    table = pd.DataFrame(rows, columns=["unit", "kind", "link", "cause", "lost"])
    table["share"] = table.lost / table.groupby(["unit", "kind", "link"]).lost.transform("sum")
    return table[~table.cause.isin(_NO_LOSS)].sort_values(
        ["unit", "lost", "kind", "link", "cause"],
        ascending=False,
        ignore_index=True,
        key=lambda column: column.map(_UNITS.index) if column.name == "unit" else column,
    )


def overhead(run: StoredRun, **filters: Any) -> pd.DataFrame:
    """Bytes on the air by kind, with repeats and relays. The last row is all but the data."""
    frames: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    last_frame = 0
    for rows in batches(run, "packets", ["frame", "kind", "size_bytes"], **filters):
        # A broadcast has a row for each receiver, and is on the air once.
        rows = rows[rows.frame > last_frame].drop_duplicates("frame")
        last_frame = max(rows.frame, default=last_frame)
        by_kind = rows.groupby("kind", observed=True).size_bytes
        frames.update(by_kind.size().to_dict())
        sizes.update(by_kind.sum().to_dict())
    packets = {kind: n for (kind,), n in count_by(run, "journeys", ["kind"], **filters).items()}

    table = pd.DataFrame({"packets": packets, "frames": dict(frames), "air_bytes": dict(sizes)})
    table = table.fillna(0).astype(int).sort_values("air_bytes", ascending=False)
    total_bytes = table.air_bytes.sum()
    table.loc["all control"] = table.drop(
        index=kinds_of(run, "service", "beacon", "application"), errors="ignore"
    ).sum()
    table["share_of_bytes"] = table.air_bytes / (total_bytes or float("nan"))
    return table.rename_axis("kind").reset_index()
