"""ROPE's two tables: the candidate paths with their checks, and the virtual topology."""

from typing import TYPE_CHECKING, Any

from cosim.base.units import NS_PER_S
from cosim.scenario.plugins import Headline, Table

if TYPE_CHECKING:
    from cosim.results.switchover import Switchover


def _list_candidates(switchover: "Switchover") -> dict[str, Any]:
    import numpy as np
    import pyarrow as pa

    listed = [each for decision in switchover.decisions for each in decision.candidates]
    if not listed:
        return {}
    path_ids = [candidate.path_id for candidate in listed]
    checks = [None if path_id is None else switchover.checks.get(path_id) for path_id in path_ids]
    return {
        "time_s": np.full(len(listed), switchover.time_s),
        "vehicle": switchover.names.of_column(np.array([each.route[0] for each in listed])),
        "rank": [n + 1 for each in switchover.decisions for n in range(len(each.candidates))],
        "path": switchover.names.of_routes([candidate.route for candidate in listed]),
        "path_id": path_ids,
        "predicted_dbm": [candidate.predicted_dbm for candidate in listed],
        "verdict": [candidate.verdict for candidate in listed],
        "measured_dbm": pa.array([each.measured_dbm for each in listed], pa.list_(pa.float64())),
        "sound": [check and check.is_sound for check in checks],
        "ordered_s": [check and check.ordered_ns / NS_PER_S for check in checks],
        "due_s": [check and check.due_ns / NS_PER_S for check in checks],
        "deadline_s": [check and check.deadline_ns / NS_PER_S for check in checks],
    }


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
