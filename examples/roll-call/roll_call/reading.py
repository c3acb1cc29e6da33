"""What the report and the command show."""

from pathlib import Path

import cosim


def list_slowest(run: "cosim.Run") -> dict[str, float]:
    """The five longest round trips, by vehicle."""
    if run.scenario["controller"]["method"] != "roll-call":
        return {}
    return dict(run.read("answers").groupby("vehicle").round_trip_ms.max().nlargest(5))


def chart_slowest(run: "cosim.Run") -> list["cosim.Chart"]:
    """One with no rows is left out."""
    bars = {"": list(list_slowest(run).items())}
    return [cosim.Chart("Roll call", "Slowest answers", "vehicle", "round trip (ms)", bars)]


def slowest(run: Path) -> None:
    """Lists the vehicles that took longest to answer a roll call."""
    for vehicle, round_trip_ms in list_slowest(cosim.load(run)).items():
        print(f"{vehicle}: {round_trip_ms:.1f} ms")
