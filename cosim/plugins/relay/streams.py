"""How often a vehicle's stream falls silent, which is what matters if it is driven from afar."""

import numpy as np
import pandas as pd

from cosim.results.stored_run import StoredRun, recorded_span_s, scan

SILENCE_S = 0.2
IP_AND_UDP_BYTES = 28


def summarise_streams(run: StoredRun) -> dict[str, float | None]:
    """A stream's packets are told from the rest of the service by their size."""
    keys = run.scenario["service"]
    is_ambiguous = keys["uplink_hz"] and keys["packet_bytes"] == keys["stream_packet_bytes"]
    if is_ambiguous or not keys["stream_ratio"]:
        return dict.fromkeys(("vehicle_hours", "interruptions", "interruptions_per_hour"))
    scanner = scan(
        run,
        "journeys",
        ["source", "sent_s", "ended_s", "fate"],
        kind="service",
        destination="cloud",
        size_bytes=keys["stream_packet_bytes"] + IP_AND_UDP_BYTES,
        to_s=recorded_span_s(run)[1],
    )
    packets = scanner.to_table().to_pandas(strings_to_categorical=True)
    streams = [stream for _, stream in packets.groupby("source", observed=True)]
    hours = sum(float(np.ptp(stream.sent_s)) for stream in streams) / 3600
    count = sum(map(count_interruptions, streams))
    return {
        "vehicle_hours": hours,
        "interruptions": count,
        "interruptions_per_hour": count / hours if hours else None,
    }


def count_interruptions(stream: pd.DataFrame) -> int:
    """Between its first packet's sending and its last's. One that is itself too late ends none."""
    first_s, last_s = stream.sent_s.min(), stream.sent_s.max()
    is_fresh = (stream.fate == "delivered") & (stream.ended_s - stream.sent_s <= SILENCE_S)
    heard_s = np.sort(stream.ended_s[is_fresh].clip(upper=last_s))
    gaps_s = np.diff(heard_s, prepend=first_s, append=last_s).round(9)
    return int((gaps_s > SILENCE_S).sum())
