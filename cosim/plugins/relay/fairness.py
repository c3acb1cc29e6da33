"""How the service's late packets fall on the vehicles, and how often they come in a row."""

import numpy as np
import pandas as pd

from cosim.analysis.unicasts import ON_TIME_MS
from cosim.plugins.relay.streams import IP_AND_UDP_BYTES, SILENCE_S
from cosim.results.stored_run import StoredRun, batches, recorded_span_s

SERVED_RATIO = 0.95
_LEAST_PACKETS = 20  # With fewer, a vehicle's share says little


def summarise_vehicles(run: StoredRun) -> dict[str, float | None]:
    """It keeps two counts for each vehicle, and the times of its late packets."""
    keys, last_judged_s = run.scenario["service"], recorded_span_s(run)[1] - ON_TIME_MS / 1000
    columns = ["source", "destination", "sent_s", "latency_ms", "size_bytes"]
    counts, late_ones, periodic = [], [], 0
    for rows in batches(run, "journeys", columns, kind="service"):
        rows = rows[rows.sent_s <= last_judged_s]
        is_up, on_time = rows.destination == "cloud", rows.latency_ms <= ON_TIME_MS
        vehicles = np.where(is_up, rows.source, rows.destination)
        counts.append(on_time.groupby(vehicles).agg(["sum", "size"]))
        is_periodic = is_up & (rows.size_bytes == keys["packet_bytes"] + IP_AND_UDP_BYTES)
        late_ones.append(rows.loc[is_periodic & ~on_time, ["source", "sent_s"]])
        periodic += int(is_periodic.sum())
    figures: dict[str, float | None] = dict.fromkeys(
        ("jain_ratio", "served_ratio", "interruptions_per_hour")
    )
    if not counts:
        return figures
    totals = pd.concat(counts).groupby(level=0).sum()
    shares = (totals["sum"] / totals["size"])[totals["size"] >= _LEAST_PACKETS]
    if len(shares):
        figures["served_ratio"] = (shares >= SERVED_RATIO).mean()
    if shares.any():
        figures["jain_ratio"] = shares.mean() ** 2 / (shares**2).mean()
    is_ambiguous = keys["stream_ratio"] and keys["packet_bytes"] == keys["stream_packet_bytes"]
    if periodic and not is_ambiguous:
        hours = periodic / keys["uplink_hz"] / 3600
        count = count_silences(pd.concat(late_ones), 1 / keys["uplink_hz"])
        figures["interruptions_per_hour"] = count / hours
    return figures


def count_silences(late: pd.DataFrame, period_s: float) -> int:
    """The runs of one vehicle's late packets that part two timely ones by over `SILENCE_S`."""
    late = late.astype({"source": str}).sort_values(["source", "sent_s"])
    starts_run = (late.source != late.source.shift()) | (late.sent_s.diff() > 1.5 * period_s)
    lengths = starts_run.cumsum().value_counts()
    return int((((lengths + 1) * period_s).round(6) > SILENCE_S).sum())
