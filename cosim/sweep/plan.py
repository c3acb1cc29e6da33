"""From a sweep file to the checked scenario of each of its runs."""

import difflib
import itertools
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, JsonValue, ValidationError, field_validator

from cosim.base.errors import InputError
from cosim.base.limits import MOST_SWEEP_RUNS
from cosim.base.upgrades import upgrade_sweep
from cosim.scenario import problems
from cosim.scenario.idle_settings import list_settings
from cosim.scenario.loading import Layer, LoadedScenario, compose, find_file, refuse_idle, tidy_in
from cosim.scenario.registry import registry
from cosim.scenario.section import Section
from cosim.scenario.text import read_object

FORMAT_VERSION = 1

_SOME = Field(min_length=1)


class SweepFile(Section):
    """The keys of a sweep. docs/how-to/sweeps.md describes them."""

    format_version: int = Field(default=FORMAT_VERSION, ge=1, le=FORMAT_VERSION)
    description: str = ""
    scenario: Annotated[list[str], _SOME]
    set: dict[str, JsonValue] = Field(default={})
    grid: dict[str, Annotated[list[JsonValue], _SOME]] = Field(default={})
    seeds: Annotated[list[int], _SOME] = Field(default=[1, 2, 3])
    compare: str | None = None
    figures: str | None = None

    @field_validator("figures")
    @classmethod
    def _are_known(cls, figures: str | None) -> str | None:
        if figures is not None and figures not in (known := registry().sweep_figures):
            raise ValueError(f"{figures!r} is no set of figures. Give {' or '.join(known)}")
        return figures


@dataclass(frozen=True)
class Point:
    """One run."""

    values: dict[str, Any]
    """By axis."""
    loaded: LoadedScenario

    def describe(self) -> str:
        """Its values and its seed, in a line."""
        values = self.values | {"seed": self.loaded.scenario.seed}
        return ", ".join(f"{key}={value}" for key, value in values.items())


@dataclass(frozen=True)
class Plan:
    """A sweep, with the scenario of each run."""

    file: Path
    keys: SweepFile
    points: list[Point]
    notes: Sequence[str] = ()

    @property
    def axes(self) -> list[str]:
        """The keys that are varied."""
        return list(self.points[0].values)

    @property
    def compared(self) -> str | None:
        """The axis along which differences are taken."""
        return self.keys.compare or next((a for a in self.axes if a == "controller.method"), None)


def load_plan(name: str, overrides: Mapping[str, object]) -> Plan:
    """An override of one of the sweep's own keys changes the sweep, and any other each scenario."""
    file = find_file(Path(name), "sweep.json")
    of_sweep = {key: value for key, value in overrides.items() if key in SweepFile.model_fields}
    axes = {k.removeprefix("grid."): v for k, v in overrides.items() if k.startswith("grid.")}
    given = {k: v for k, v in overrides.items() if k not in of_sweep and not k.startswith("grid.")}
    keys, upgraded = _read(file, of_sweep, axes)
    _require_sound(file, keys, given)

    def base(scenario: str) -> Path:
        beside = (Path() if "scenario" in of_sweep else file.parent) / scenario
        return find_file(beside if beside.is_file() else Path(scenario))

    points = []
    for scenario, *values, seed in itertools.product(
        keys.scenario, *keys.grid.values(), keys.seeds
    ):
        varied = dict(zip(keys.grid, values, strict=True))
        in_file = {key: value for key, value in varied.items() if key not in axes}
        layers = [
            Layer({"trace.report": False} | keys.set | in_file | {"seed": seed}, file),
            Layer(given | {key: varied[key] for key in axes if key in varied}),
        ]
        label = {"scenario": scenario} if len(keys.scenario) > 1 else {}
        points.append(Point(label | varied, compose(base(str(scenario)), layers)))
    # What has an effect in some of the runs is left out of the others.
    idle = {key: each for point in points for key, each in point.loaded.left_out.items()}
    used = {key for point in points for key in list_settings(point.loaded.scenario)}
    idle = {key: each for key, each in idle.items() if key not in used}
    refuse_idle(idle)
    return Plan(
        file, keys, points, [*upgraded, *(each.describe(key) for key, each in idle.items())]
    )


def _read(
    file: Path, overrides: dict[str, Any], axes: dict[str, Any]
) -> tuple[SweepFile, list[str]]:
    """And notes on what was brought up to date."""
    upgraded = upgrade_sweep(content := read_object(file))
    content = tidy_in(file, content | overrides, SweepFile)
    if "scenario" not in content:
        raise InputError(f'{file}: scenario: a sweep names one, as in "scenario": "manhattan".')
    if axes and isinstance(grid := content.get("grid", {}), dict):
        content["grid"] = {key: axis for key, axis in (grid | axes).items() if axis is not None}
    for key in content.keys() - SweepFile.model_fields.keys():
        (nearest,) = difflib.get_close_matches(key, SweepFile.model_fields, n=1, cutoff=0)
        raise InputError(
            f"{file}: {key}: no such key. The nearest valid key is {nearest}; a scenario's keys go "
            "under set or grid."
        )
    try:
        return SweepFile.model_validate(content), upgraded
    except ValidationError as error:
        lines = (f"{file}: {problems.describe(problem)}" for problem in error.errors())
        raise InputError("\n".join(lines)) from None


def _require_sound(file: Path, keys: SweepFile, given: Mapping[str, object]) -> None:
    lists: dict[str, list[Any]] = {"scenario": keys.scenario, "seeds": keys.seeds, **keys.grid}
    for key, values in lists.items():
        texts = {json.dumps(float(v) if type(v) is int else v, sort_keys=True) for v in values}
        if len(texts) < len(values):
            raise InputError(f"{file}: {key}: a value is given twice. Keep one.")
    if "seed" in {*keys.set, *keys.grid, *given}:
        raise InputError(f"{file}: seed: a sweep takes its seeds from the list seeds. Use that.")
    for key, axis in itertools.product(given, keys.grid):
        if f"{axis}.".startswith(f"{key}."):
            raise InputError(
                f"--set {key}: {file} varies {axis}. Give its values with --set 'grid.{axis}=[…]'."
            )
    if keys.compare and keys.compare not in keys.grid:
        raise InputError(f"{file}: compare: {keys.compare} is not varied. Name a key of grid.")
    if (count := math.prod(map(len, lists.values()))) > MOST_SWEEP_RUNS:
        raise InputError(f"{file}: grid: {count:,} runs are over {MOST_SWEEP_RUNS:,}. Give fewer.")
