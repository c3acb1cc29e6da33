"""Speed and memory, as ratios measured in one run. `make bench` runs it; keep the machine idle.

python benchmarks/speed.py [KEY=VALUE]...     (for manhattan-osm, such as map.osm=FILE)
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

import cosim
from cosim.maps.city import prepare_city
from cosim.modules.build import build_tree
from cosim.progress import Progress
from cosim.scenario.loading import load_scenario
from pyrope.routing.graph import LinkGraph
from pyrope.routing.router import rank_paths

HERE = Path(__file__).resolve().parent
SECONDS = 20
PROCESSES = ("network", "controller", "traffic", "writer", "bridge")


class Measured:
    """One run, through the command, so that its memory and its start are a user's."""

    def __init__(self, scratch: Path, scenario: str, *assignments: str) -> None:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        options = [part for own in assignments for part in ("--set", own)]
        command = [sys.executable, "-m", "cosim", "run", scenario, "--out", str(folder), *options]
        began_s = time.time()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{' '.join(command)} failed.")
        self.run = cosim.load(folder)
        manifest, self.wall_s = self.run.manifest, self.run.manifest["wall_time_s"]
        self.per_second_s = self.wall_s["steps"] / self.run.scenario["duration_s"]
        ended_s = (folder / "manifest.json").stat().st_mtime
        self.start_s = ended_s - began_s - self.wall_s["total"] + self.wall_s["start"]
        # The bridge peaks in the summary or the report, after the workers have ended.
        self.memory_mb = max(sum(manifest["peak_memory_mb"].values()), usage.ru_maxrss * 1024 / 1e6)
        self.vehicles = self.run.summary["vehicles"]["mean"]

    def describe(self) -> str:
        busy = ", ".join(f"{name} {self.wall_s[name]:.1f}" for name in PROCESSES)
        return (
            f"{self.vehicles:.0f} vehicles, {self.per_second_s:.3f} s per second, "
            f"{self.memory_mb:.0f} MB; busy, in s, with its start: {busy}"
        )


def show(title: str, figure: str) -> None:
    print(f"{title:<44}{figure}", flush=True)


def time_baseline_s(terminals: int) -> float:
    with build_tree([HERE / "lte-baseline"], "lte-baseline") as tree:
        command = [str(tree / "bin" / "lte-baseline"), f"--terminals={terminals}"]
        wall_s, received = subprocess.check_output(command, text=True).split()
    show("Baseline", f"{float(wall_s):.1f} s per second; {received} of {10 * terminals} arrived")
    return float(wall_s)


def best_of_three_s(work: Callable[[], object]) -> float:
    instants_s = [time.perf_counter()]
    for _ in range(3):
        work()
        instants_s.append(time.perf_counter())
    return float(np.diff(instants_s).min())


def compare_with_networkx(graph: nx.Graph) -> float:
    """Both start from the graph in their own form."""
    warned = [node for node, is_warned in graph.nodes(data="warned") if is_warned]
    numbers = {node: number for number, node in enumerate(graph)}
    links = [(numbers[a], numbers[b], strength) for a, b, strength in graph.edges(data="strength")]
    first, second, strengths = (np.array(column) for column in zip(*links, strict=True))
    sources = [numbers[node] for node in warned]
    reachable = nx.node_connected_component(graph, "cloud").intersection(warned)
    for *_, link in graph.edges(data=True):
        link["cost"] = 1 - link["strength"]
    ours = LinkGraph.undirected(len(numbers), first, second, strengths)
    ours_s = best_of_three_s(
        lambda: rank_paths(ours, sources, numbers["cloud"], count=3, hop_limit=6, solver="exact")
    )
    theirs_s = best_of_three_s(
        lambda: [nx.shortest_path(graph, node, "cloud", weight="cost") for node in reachable]
    )
    return theirs_s / ours_s


def spread_base_stations(scenario: Path) -> list[dict[str, Any]]:
    """Forty, at the junctions nearest to an even grid."""
    outline = prepare_city(load_scenario(scenario, {}).scenario.map, Progress(shown=False)).outline
    junctions_m, size_m = np.array(outline.junctions_m), np.array(outline.bounds_m[2:])
    shares = (np.array(list(np.ndindex(5, 8))) + 0.5) / [5, 8]
    nearest = np.linalg.norm(junctions_m - (shares * size_m)[:, None], axis=2).argmin(axis=1)
    return [{"x_m": x_m, "y_m": y_m} for x_m, y_m in junctions_m[nearest].tolist()]


def train_briefly(scenario: Path, stations: str) -> str:
    """While the map is still filling. SUMO would take half an hour over five full warm-ups."""
    command = [sys.executable, "-m", "cosim", "train", str(scenario), "--set", stations]
    printed = subprocess.check_output([*command, "--set", "warmup_s=170"], text=True)
    return printed.rpartition("Model: ")[2].strip()


def main(*assignments: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:

        def manhattan(*more: str) -> Measured:
            keys = (*assignments, f"duration_s={SECONDS}", *more)
            return Measured(Path(scratch), "manhattan-osm", *keys)

        manhattan("duration_s=1")  # Fills the caches
        packet, captured, link = (
            manhattan(*keys) for keys in ((), ["trace.pcap=true"], ["network.fidelity=link"])
        )
        baseline_s = time_baseline_s(round(packet.vehicles))
        for title, own in (("Packet level", packet), ("Link level", link)):
            show(title, f"1/{baseline_s / own.per_second_s:.0f} of the baseline; {own.describe()}")
        show("The bridge's own cost", f"{packet.wall_s['bridge'] / packet.wall_s['steps']:.1%}")
        show("The capture adds", f"{captured.per_second_s / packet.per_second_s - 1:.1%}")
        show("From the command to the first step", f"{captured.start_s:.1f} s")

        for method in ("rope-plus", "rope"):
            dense = manhattan("traffic.density=high", f"controller.method={method}")
            cycle_ms = dense.run.manifest["controller_cycle_ms"]
            show(
                f"A cycle of {method}, high density",
                "{p50:.0f} ms; p99 {p99:.0f}".format(**cycle_ms),
            )
        graph = dense.run.topology(dense.run.manifest["recorded_to_s"])
        show("exact, against networkx", f"{compare_with_networkx(graph):.1f} times as fast")

        long = manhattan(f"duration_s={10 * SECONDS}")
        passed = long.run.summary["vehicles"]["total"]
        ratio = long.memory_mb / packet.memory_mb
        show("Ten times as long", f"{ratio:.2f} times the memory; {passed} vehicles in all")

        city = HERE / "large-city.json"
        stations = f"base_stations={json.dumps(spread_base_stations(city))}"
        model = train_briefly(city, stations)
        large = Measured(Path(scratch), str(city), stations, f"controller.model={model}")
        ratio = large.per_second_s / packet.per_second_s
        show("Ten times the area", f"{ratio:.1f} times the time; {large.describe()}")


if __name__ == "__main__":
    main(*sys.argv[1:])
