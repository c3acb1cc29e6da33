"""What became of packets with one destination. It keeps only their latencies, so long runs fit."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from cosim.analysis.absent import Absent, find_too_few
from cosim.base.arrays import Floats
from cosim.results.stored_run import StoredRun, batches, recorded_span_s, scan

ON_TIME_MS = 100


class Unicasts:
    """Of some kinds of message, in the whole record."""

    def __init__(self, run: StoredRun, kinds: list[str]) -> None:
        self.fates: Counter[str] = Counter()
        self.transmitted = self.judged = self.on_time = 0
        room_ms = np.empty(scan(run, "journeys", [], kind=kinds, fate="delivered").count_rows())
        filled = 0
        # A packet of the last moments has not had its full time, whether or not it needed it.
        last_judged_s = recorded_span_s(run)[1] - ON_TIME_MS / 1000
        for rows in _read(run, kinds):
            self.fates.update({str(f): int(n) for f, n in rows.fate.value_counts().items() if n})
            self.transmitted += int((rows.frames > 0).sum())
            judged_ms = rows.latency_ms[(rows.sent_s <= last_judged_s) & (rows.fate != "withdrawn")]
            self.judged += len(judged_ms)
            self.on_time += int((judged_ms <= ON_TIME_MS).sum())
            known_ms = rows.latency_ms.dropna()
            room_ms[filled : filled + len(known_ms)] = known_ms
            filled += len(known_ms)
        self.latencies_ms: Floats = room_ms[:filled]
        """Of those that were delivered, in no order."""

    @property
    def decided(self) -> int:
        """Those that were delivered or dropped."""
        return self.fates.total() - self.fates["in_flight"] - self.fates["withdrawn"]

    def find_latency_ms(self, share: float) -> float | Absent | None:
        """That quantile."""
        if not len(self.latencies_ms):
            return None
        if too_few := find_too_few(len(self.latencies_ms), share):
            return too_few
        return float(np.quantile(self.latencies_ms, share, overwrite_input=True))


def _read(run: StoredRun, kinds: list[str]) -> Iterator[pd.DataFrame]:
    columns = ["fate", "sent_s", "latency_ms", "frames", "destination"]
    for rows in batches(run, "journeys", columns, kind=kinds):
        yield rows[rows.destination.notna()]
