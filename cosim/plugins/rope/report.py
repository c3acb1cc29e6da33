"""The report's data of the candidate paths."""

from typing import Any

from cosim.analysis.report.frames import Frames, rounded
from cosim.analysis.run import Run


def describe_candidates(run: Run, frames: Frames) -> list[list[Any]]:
    def describe(row: Any) -> list[Any]:
        """In the order of candidates.js."""
        measured_dbm = [*map(rounded, row.measured_dbm)]
        return [frames.number(row.path), rounded(row.predicted_dbm), row.verdict, measured_dbm]

    return frames.gather("candidates", describe) if run.has("candidates") else []
