"""ROPE's two tables: the candidate paths with their checks, and the virtual topology."""

from operator import attrgetter
from typing import Any

from cosim.scenario.plugins import Headline, Table


def _count(title: str, name: str, meaning: str = "", *, needs_packets: bool = True) -> Headline:
    def form(figures: dict[str, Any]) -> str:
        """Zeros would only puzzle the user of a method that checks and orders nothing."""
        return f"{figures[name]:,}" if any(figures.values()) else ""

    return Headline(title, f"verification.{name}", form, meaning, needs_packets, is_count=True)


CANDIDATES = Table(
    "candidates",
    {
        "time_s": float,
        "vehicle": str,
        "rank": int,
        "path": list[str],
        "path_id": int,
        "predicted_dbm": float,
        "verdict": str,
        "measured_dbm": list[float],
        "sound": bool,
        "true_dbm": list[float],
        "link_faults": list[str],
        "ordered_s": float,
        "due_s": float,
        "deadline_s": float,
    },
    from_switchover="cosim.plugins.rope.switchover:list_candidates",
    summarise="cosim.plugins.rope.summary:summarise_checks",
    headlines=[
        _count(
            "Paths mended",
            "mended",
            "Every candidate failed its check, and the links that passed gave another path",
            needs_packets=False,
        ),
        Headline("Checks failed", "verification.failed_ratio", "{:.1%}", "Of candidate paths"),
        Headline(
            "Checks failed though sound",
            "verification.failed_though_sound_ratio",
            "{:.1%}",
            "Every link was good, but a message was late or lost",
            needs_packets=True,
            better="lower",
        ),
        _count("Link check messages (LCMs) sent", "lcm_sent", "Their receivers measure the link"),
        _count("Of those, broadcast", "broadcast_lcms", "For every neighbour to measure"),
        _count("LCMs received by a next hop", "lcm_received"),
        _count("Orders sent", "orders_sent", "From the cloud, to check or to take a path"),
        _count("Orders repeated", "orders_repeated"),
    ],
)
TOPOLOGY = Table(
    "topology",
    {"time_s": float, "a": str, "b": str, "predicted_dbm": "float32", "connectivity": "float32"},
    is_wanted=attrgetter("trace.topology"),
    from_switchover="cosim.plugins.rope.switchover:list_links",
    if_absent="Run with --set trace.topology=true",
)
