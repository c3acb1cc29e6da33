"""One comparison of our figure with a reference."""

from collections.abc import Callable
from functools import wraps
from typing import Literal, NamedTuple, ParamSpec

Arguments = ParamSpec("Arguments")


class Check(NamedTuple):
    """A row of `cosim validate`."""

    group: str
    name: str
    ours: float
    reference: float
    tolerance: float | Literal["above"]
    """With "above", ours must exceed the reference."""
    independent: bool = True
    """False if the model was made from the reference, so that only the copy is checked."""

    @property
    def passed(self) -> bool:
        """Whether ours is within the tolerance."""
        if self.tolerance == "above":
            return bool(self.ours > self.reference)
        return bool(abs(self.ours - self.reference) <= self.tolerance)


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


def against_own_source(experiment: Callable[Arguments, Findings]) -> Callable[Arguments, Findings]:
    """Marks all of an experiment's checks as not independent."""

    @wraps(experiment)
    def marked(*arguments: Arguments.args, **options: Arguments.kwargs) -> Findings:
        checks, curves = experiment(*arguments, **options)
        return Findings([check._replace(independent=False) for check in checks], curves)

    return marked
