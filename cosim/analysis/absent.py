"""A figure that a run's samples cannot give is null in the summary, with its reason beside it."""

from typing import Any, NamedTuple


class Absent(NamedTuple):
    """Stands for such a figure until `explain_absent`."""

    reason: str


def find_too_few(count: float, share: float) -> Absent | None:
    """A quantile needs a sample beyond it. With fewer it is the largest, which is too low."""
    least = round(1 / (1 - share)) if share > 0.5 else 1
    return Absent(f"{count:,.0f} of the {least} samples needed") if 0 < count < least else None


def explain_absent(figures: dict[str, Any]) -> dict[str, Any]:
    """For one group of the summary."""
    reasons = {name: value.reason for name, value in figures.items() if isinstance(value, Absent)}
    return figures | dict.fromkeys(reasons) | {"absent": reasons}
