"""The headline figures, as the command and the report both show them."""

from typing import Any

_PATH_ROWS = [
    ("Vehicles, mean", "vehicles", "mean", "{:.1f}"),
    ("Direct link fails", "warnings", "direct_failure_ratio", "{:.1%}"),
    ("Vehicles warned", "warnings", "warned_ratio", "{:.1%}"),
    ("Paths qualified", "paths", "qualified_ratio", "{:.1%}"),
    ("Qualified, if warned", "warned_paths", "qualified_ratio", "{:.1%}"),
    ("Path strength, mean", "paths", "strength_dbm", "{:.1f} dBm"),
    ("Hops, mean", "paths", "hops", "{:.2f}"),
    ("Paths mended", "verification", "mended", "{:,}"),
]
_PACKET_ROWS = [
    ("LCMs sent", "verification", "lcm_sent", "{:,}"),
    ("LCMs received", "verification", "lcm_received", "{:,}"),
    ("Service packets sent", "service", "sent", "{:,}"),
    ("Delivered", "service", "delivered", "{:,}"),
    ("Dropped", "service", "dropped", "{:,}"),
    ("In flight at the end", "service", "in_flight", "{:,}"),
    ("On time (100 ms)", "service", "on_time_ratio", "{:.1%}"),
    ("Latency, median", "service", "latency_p50_ms", "{:.1f} ms"),
    ("Latency, 99th percentile", "service", "latency_p99_ms", "{:.1f} ms"),
]
_NONE = "–"


def headline_rows(summaries: list[dict[str, Any]]) -> list[tuple[str, list[str]]]:
    """A title and a text for each run. A figure that no run has is left out."""
    rows = []
    for row in _PATH_ROWS + _PACKET_ROWS:
        title, group, name, form = row
        values = [
            None if row in _PACKET_ROWS and summary["fidelity"] == "link" else summary[group][name]
            for summary in summaries
        ]
        if any(value is not None for value in values):
            rows.append(
                (title, [_NONE if value is None else form.format(value) for value in values])
            )
    return rows
