"""One comparison of our figure with a reference."""

from typing import Literal, NamedTuple


class Check(NamedTuple):
    """A row of `cosim validate`."""

    group: str
    name: str
    ours: float
    reference: float
    tolerance: float | Literal["above"]
    """With "above", ours must exceed the reference."""

    @property
    def passed(self) -> bool:
        """Whether ours is within the tolerance."""
        if self.tolerance == "above":
            return self.ours > self.reference
        return abs(self.ours - self.reference) <= self.tolerance


class Curve(NamedTuple):
    """A line of ours, and the reference points that go with it."""

    panel: str
    label: str
    x: list[float]
    y: list[float]
    reference_x: list[float]
    reference_y: list[float]


class Findings(NamedTuple):
    """What one group of experiments gives."""

    checks: list[Check]
    curves: list[Curve]
