"""The tables that a command ends with."""

import json
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table

from cosim.learning.store import read_model_card

_ROWS = [
    ("Vehicles, mean", "vehicles", "mean", "{:.1f}"),
    ("Direct link fails", "warnings", "direct_failure_ratio", "{:.1%}"),
    ("Vehicles warned", "warnings", "warned_ratio", "{:.1%}"),
    ("Paths qualified", "paths", "qualified_ratio", "{:.1%}"),
    ("  of warned vehicles", "warned_paths", "qualified_ratio", "{:.1%}"),
    ("Path strength, mean", "paths", "strength_dbm", "{:.1f} dBm"),
    ("Hops, mean", "paths", "hops", "{:.2f}"),
    ("Paths mended", "verification", "mended", "{:,}"),
]
_PACKET_ROWS = [
    ("LCMs sent", "verification", "lcm_sent", "{:,}"),
    ("  received", "verification", "lcm_received", "{:,}"),
    ("Service packets sent", "service", "sent", "{:,}"),
    ("  delivered", "service", "delivered", "{:,}"),
    ("  dropped", "service", "dropped", "{:,}"),
    ("  in flight at the end", "service", "in_flight", "{:,}"),
    ("  on time (100 ms)", "service", "on_time_ratio", "{:.1%}"),
    ("Latency, median", "service", "latency_p50_ms", "{:.1f} ms"),
    ("Latency, 99th percentile", "service", "latency_p99_ms", "{:.1f} ms"),
]


def print_results(folder: Path) -> None:
    summary = json.loads((folder / "summary.json").read_bytes())
    table = Table(f"{summary['fidelity']} level", Column(summary["method"], justify="right"))
    for title, group, name, form in _ROWS + _PACKET_ROWS * (summary["fidelity"] == "packet"):
        if (value := summary[group][name]) is not None:
            table.add_row(title, form.format(value))
    Console(markup=False).print(table)
    print(f"Run folder: {folder}")


def print_model(folder: Path) -> None:
    table = Table("On unseen seeds", "Links", "RMS error", "Within ±σ")
    for link, score in read_model_card(folder)["test"].items():
        figures = (
            f"{score['rows']:,}",
            f"{score['rmse_db']:.2f} dB",
            f"{score['within_sigma_ratio']:.1%}",
        )
        table.add_row(link.upper(), *figures)
    Console(markup=False).print(table)
    print(f"Model: {folder}")
