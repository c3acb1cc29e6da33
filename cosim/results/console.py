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
    if (folder / "report.html").exists():
        print(f"Report:     {folder / 'report.html'}")
    print(f"Run folder: {folder}")


def print_model(folder: Path) -> None:
    card = read_model_card(folder)
    table = Table(f"{card['predictor']} on unseen seeds", "Links", "RMS error", "Within ±σ")
    for link, score in card["test"].items():
        figures = (
            f"{score['rows']:,}",
            f"{score['rmse_db']:.2f} dB",
            f"{score['within_sigma_ratio']:.1%}" if card["predictor"] == "capnet" else "–",
        )
        table.add_row(link.upper(), *figures)
    motion = Table("Position error after 1 s", "Overall", "In turns")
    for name, score in card["motion"].items():
        errors_m = score["error_m"], score["turn_error_m"]
        motion.add_row(name, *("–" if own is None else f"{own:.2f} m" for own in errors_m))
    Console(markup=False).print(table, motion)
    print(f"Model: {folder}")
