"""ROPE's two tables: the candidate paths with their checks, and the virtual topology."""

from typing import TYPE_CHECKING, Any

from cosim.base.units import NS_PER_S
from cosim.scenario.plugins import Headline, Table

if TYPE_CHECKING:
    from cosim.results.switchover import Switchover


def _list_candidates(switchover: "Switchover") -> list[dict[str, Any]]:
    rows = []
    for decision in switchover.decisions:
        for rank, candidate in enumerate(decision.candidates, start=1):
            check = None if candidate.path_id is None else switchover.checks.get(candidate.path_id)
            rows.append(
                {
                    "time_s": switchover.time_s,
                    "vehicle": switchover.names[candidate.route[0]],
                    "rank": rank,
                    "path": switchover.names.of_route(candidate.route),
                    "path_id": candidate.path_id,
                    "predicted_dbm": candidate.predicted_dbm,
                    "verdict": candidate.verdict,
                    "measured_dbm": candidate.measured_dbm,
                    "sound": check and check.is_sound,
                    "ordered_s": check and check.ordered_ns / NS_PER_S,
                    "due_s": check and check.due_ns / NS_PER_S,
                    "deadline_s": check and check.deadline_ns / NS_PER_S,
                }
            )
    return rows


def _list_links(switchover: "Switchover") -> dict[str, Any]:
    import numpy as np

    if (topology := switchover.topology) is None:
        return {}
    a, b = map(switchover.names.of_column, topology.ends)
    return {
        "time_s": np.full(len(a), switchover.time_s),
        "a": a,
        "b": b,
        "predicted_dbm": topology.predicted_dbm,
        "connectivity": topology.connectivity,
    }


def _count(title: str, name: str, meaning: str = "", *, needs_packets: bool = True) -> Headline:
    def form(figures: dict[str, Any]) -> str:
        """Zeros would only puzzle the user of a method that checks and orders nothing."""
        return f"{figures[name]:,}" if any(figures.values()) else ""

    return Headline(title, f"verification.{name}", form, meaning, needs_packets)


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
        "ordered_s": float,
        "due_s": float,
        "deadline_s": float,
    },
    from_switchover=_list_candidates,
    summarise="cosim.rope.summary:summarise_checks",
    headlines=[
        _count(
            "Paths mended",
            "mended",
            "Joined from the sound parts of two candidates that failed their checks",
            needs_packets=False,
        ),
        Headline("Checks failed", "verification.failed_ratio", "{:.1%}", "Of candidate paths"),
        Headline(
            "Checks failed though sound",
            "verification.failed_though_sound_ratio",
            "{:.1%}",
            "Every link was good, but a message was late or lost",
            needs_packets=True,
        ),
        _count("LCMs sent", "lcm_sent", "Link check messages, each over one link of a path"),
        _count("LCMs received", "lcm_received"),
        _count("LCMs broadcast", "broadcast_lcms", "For every neighbour to measure"),
        _count("Orders sent", "orders_sent", "From the cloud, to check or to take a path"),
        _count("Orders repeated", "orders_repeated"),
    ],
)
TOPOLOGY = Table(
    "topology",
    {"time_s": float, "a": str, "b": str, "predicted_dbm": "float32", "connectivity": "float32"},
    is_wanted=lambda scenario: scenario.trace.topology,
    from_switchover=_list_links,
    if_absent="Run with --set trace.topology=true",
)
