"""What the report and the command show."""

from pathlib import Path

import cosim


def list_slowest(run: "cosim.Run", frames: object = None) -> dict[str, float]:
    """The five longest round trips, by vehicle."""
    if run.scenario["controller"]["method"] != "roll-call":
        return {}
    return dict(run.read("answers").groupby("vehicle").round_trip_ms.max().nlargest(5))


def slowest(run: Path) -> None:
    """Lists the vehicles that took longest to answer a roll call."""
    for vehicle, round_trip_ms in list_slowest(cosim.load(run)).items():
        print(f"{vehicle}: {round_trip_ms:.1f} ms")
