"""The report's data of the candidate paths."""

from typing import Any

from cosim.analysis.report.frames import Frames, rounded
from cosim.analysis.run import Run


def describe_candidates(run: Run, frames: Frames) -> list[list[Any]]:
    def describe(row: Any) -> list[Any]:
        """In the order of candidates.js."""
        measured_dbm = [*map(rounded, row.measured_dbm)]
        # The truth of a link that was reported would only lengthen the page.
        truths = zip(
            measured_dbm,
            getattr(row, "true_dbm", ()),
            getattr(row, "link_faults", ()),
            strict=False,
        )
        told = [[rounded(dbm), fault] if measured is None else 0 for measured, dbm, fault in truths]
        return [
            frames.number(row.path),
            rounded(row.predicted_dbm),
            row.verdict,
            measured_dbm,
            told,
        ]

    return frames.gather("candidates", describe) if run.has("candidates") else []
