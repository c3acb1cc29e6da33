"""How often, and by how much, `tora` misses the strongest path on the topologies of runs.

python tools/tora_gap.py RUN...
"""

import sys

import numpy as np

import cosim
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths


def find_gaps_db(folder: str) -> list[float]:
    """For each warned vehicle that has a path. Infinite where only `exact` finds one."""
    run, gaps_db = cosim.load(folder), []
    keys = run.scenario["controller"]
    for time_s in run.read("topology", ["time_s"]).time_s.unique():
        graph = run.topology(time_s)
        numbers = {node: number for number, node in enumerate(graph)}
        links = [(numbers[a], numbers[b], dbm) for a, b, dbm in graph.edges(data="predicted_dbm")]
        first, second, dbm = (np.array(column) for column in zip(*links, strict=True))
        margins = LinkGraph.undirected(len(numbers), first, second, dbm - keys["rss_threshold_dbm"])
        warned = [numbers[node] for node, is_warned in graph.nodes(data="warned") if is_warned]
        tora, exact = (
            rank_paths(
                margins,
                warned,
                numbers["cloud"],
                count=1,
                hop_limit=keys["hop_limit"],
                solver=solver,
            )
            for solver in ("tora", "exact")
        )
        gaps_db += [
            best[0].strength - tora[node][0].strength if tora[node] else np.inf
            for node, best in exact.items()
            if best
        ]
    return gaps_db


def main(*folders: str) -> None:
    for folder in folders:
        gaps_db = np.array(find_gaps_db(folder))
        missed_db = gaps_db[(gaps_db > 0) & np.isfinite(gaps_db)]
        print(
            f"{folder}: of {len(gaps_db):,} searches, a weaker path in "
            f"{len(missed_db) / len(gaps_db):.1%}, by {missed_db.mean():.1f} dB on average and "
            f"{missed_db.max(initial=0):.1f} dB at most; none in {np.isinf(gaps_db).mean():.1%}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
