"""The tables that a command ends with."""

import json
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table

from cosim.learning.store import read_model_card
from cosim.results.headlines import headline_rows


def print_results(folder: Path) -> None:
    summary = json.loads((folder / "summary.json").read_bytes())
    table = Table(f"{summary['fidelity']} level", Column(summary["method"], justify="right"))
    for title, values in headline_rows([summary]):
        table.add_row(title, *values)
    Console(markup=False).print(table)
    print(f"Report:     {folder / 'report.html'}")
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
