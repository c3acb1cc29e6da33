"""The headline figures, as the command and the report both show them."""

from collections.abc import Callable
from typing import Any

_Figures = dict[str, Any]
_Row = tuple[str, str, Callable[[_Figures], str | None]]
"""A title, a group of the summary, and what to show of that."""


def _plain(name: str, form: str) -> Callable[[_Figures], str | None]:
    return lambda figures: None if figures.get(name) is None else form.format(figures[name])


def _latency(name: str) -> Callable[[_Figures], str | None]:
    """It is of the delivered packets alone, so it never stands without the loss."""
    return lambda figures: (
        None
        if figures.get(name) is None
        else f"{figures[name]:.1f} ms, {1 - figures['delivery_ratio']:.1%} lost"
    )


_PATH_ROWS: list[_Row] = [
    ("Vehicles, mean", "vehicles", _plain("mean", "{:.1f}")),
    ("Direct link fails", "warnings", _plain("direct_failure_ratio", "{:.1%}")),
    ("Vehicles warned", "warnings", _plain("warned_ratio", "{:.1%}")),
    ("Paths qualified", "paths", _plain("qualified_ratio", "{:.1%}")),
    ("Qualified, if warned", "warned_paths", _plain("qualified_ratio", "{:.1%}")),
    ("Path strength, mean", "paths", _plain("strength_dbm", "{:.1f} dBm")),
    ("Hops, mean", "paths", _plain("hops", "{:.2f}")),
    ("Paths mended", "verification", _plain("mended", "{:,}")),
    ("Checks failed", "verification", _plain("failed_ratio", "{:.1%}")),
]
_PACKET_ROWS: list[_Row] = [
    ("Checks failed though sound", "verification", _plain("failed_though_sound_ratio", "{:.1%}")),
    ("LCMs sent", "verification", _plain("lcm_sent", "{:,}")),
    ("LCMs received", "verification", _plain("lcm_received", "{:,}")),
    ("Orders sent", "verification", _plain("orders_sent", "{:,}")),
    ("Orders repeated", "verification", _plain("orders_repeated", "{:,}")),
    ("Service packets sent", "service", _plain("sent", "{:,}")),
    ("Delivered", "service", _plain("delivered", "{:,}")),
    ("Dropped", "service", _plain("dropped", "{:,}")),
    ("In flight at the end", "service", _plain("in_flight", "{:,}")),
    ("On time (100 ms)", "service", _plain("on_time_ratio", "{:.1%}")),
    ("Latency if delivered, median", "service", _latency("latency_p50_ms")),
    ("Latency if delivered, 99th percentile", "service", _latency("latency_p99_ms")),
    ("Applications' unicasts sent", "applications", _plain("sent", "{:,}")),
    ("Unicasts delivered", "applications", _plain("delivered", "{:,}")),
    ("Unicast latency if delivered, median", "applications", _latency("latency_p50_ms")),
    ("Applications' broadcasts sent", "broadcasts", _plain("sent", "{:,}")),
    ("Receptions", "broadcasts", _plain("received", "{:,}")),
    ("Received, of radios in range", "broadcasts", _plain("delivery_ratio", "{:.1%}")),
    ("Broadcast latency if received, median", "broadcasts", _latency("latency_p50_ms")),
]
_NONE = "–"


def headline_rows(summaries: list[dict[str, Any]]) -> list[tuple[str, list[str]]]:
    """A title and a text for each run. A figure that no run has is left out."""
    rows = []
    for row in _PATH_ROWS + _PACKET_ROWS:
        texts = [_text(row, summary) for summary in summaries]
        if any(texts):
            rows.append((row[0], [text or _NONE for text in texts]))
    return rows


def _text(row: _Row, summary: dict[str, Any]) -> str | None:
    _, group, show = row
    figures = summary.get(group, {})
    # "Delivered 0" of traffic that did not exist would read as a failure.
    if row in _PACKET_ROWS and (summary["fidelity"] == "link" or figures.get("sent") == 0):
        return None
    return show(figures)
