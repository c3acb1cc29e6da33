"""From a file or a shipped name, and the overrides, to a checked scenario."""

import copy
import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from cosim.base import installed
from cosim.base.errors import InputError
from cosim.base.hashing import hash_file, hash_folder
from cosim.base.upgrades import upgrade_scenario
from cosim.scenario import problems
from cosim.scenario.idle_settings import find_idle_settings
from cosim.scenario.keys import Scenario
from cosim.scenario.section import Section
from cosim.scenario.spelling import tidy, tidy_key
from cosim.scenario.text import read_object
from cosim.scenario.user_code import file_of


class LeftOut(NamedTuple):
    """A setting that would have had no effect."""

    reason: str
    origin: str
    """Where it was given. Empty if it is excused."""

    def describe(self, key: str) -> str:
        """A sentence."""
        return f"{key} has no effect, as {self.reason}."


@dataclass(frozen=True)
class LoadedScenario:
    """A checked scenario, and the file that errors name."""

    scenario: Scenario
    """Its paths are absolute."""
    file: Path
    cautions: Sequence[str] = ()
    left_out: Mapping[str, LeftOut] = field(default_factory=dict)
    """By key: the settings that would have had no effect, and are not in `scenario`."""
    is_strict: bool = False
    """Whether such a setting is refused, if it is found only during the run."""

    def judge_idle(self, reasons: Mapping[str, str]) -> list[str]:
        """For those settings, by key. Returns cautions."""
        problems = [LeftOut(reason, "").describe(key) for key, reason in reasons.items()]
        if problems and self.is_strict:
            raise InputError(f"{problems[0]} Leave it out.")
        return problems

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """For what is found wrong only once the map or a model is read."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.file}: {error}") from error


def parse_assignments(assignments: Iterable[str]) -> dict[str, object]:
    """A value is JSON if it reads as JSON, and otherwise text."""
    overrides: dict[str, object] = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not (key and equals):
            raise InputError(f"--set {assignment}: write KEY=VALUE, as in --set seed=2.")
        key = tidy_key(key, Scenario.whole())
        overrides.pop(key, None)  # The last one given is applied last
        is_text = (
            key
            in (
                *Scenario.whole().list_path_keys(),
                *Scenario.whole().list_code_keys(),
                "description",
            )
            and text != "null"
        )
        try:
            overrides[key] = text if is_text else json.loads(text)
        except ValueError:
            overrides[key] = text
    return overrides


class Layer(NamedTuple):
    """Values by dotted key, from a sweep file or else from --set."""

    values: Mapping[str, object]
    file: Path | None = None


def load_scenario(
    name: str | os.PathLike[str], overrides: Mapping[str, object], *, is_for_run: bool = True
) -> LoadedScenario:
    """Another command than a run's reads only some of the keys, and passes over the rest."""
    loaded = compose(find_file(Path(name)), [Layer(overrides)], is_for_run=is_for_run)
    refuse_idle(loaded.left_out)
    return loaded


def refuse_idle(left_out: Mapping[str, LeftOut]) -> None:
    given = {key: each for key, each in left_out.items() if each.origin}
    if lines := [
        f"{each.origin}: {each.describe(key)} Leave it out." for key, each in given.items()
    ]:
        raise InputError("\n".join(lines))


def compose(file: Path, layers: list[Layer], *, is_for_run: bool = True) -> LoadedScenario:
    content = read_object(file)
    if "scenario" in content and ("grid" in content or "seeds" in content):
        raise InputError(f"{file} is a sweep. Run it with cosim sweep.")
    content = tidy_in(file, content, Scenario.whole())
    is_older, upgraded = upgrade_scenario(content)
    _anchor_paths(content, file.parent)
    layers = [
        layer._replace(
            values={tidy_key(key, Scenario.whole()): v for key, v in layer.values.items()}
        )
        for layer in layers
    ]
    stages = [copy.deepcopy(content)]
    for layer in layers:
        for key, value in layer.values.items():
            _assign(content, key, value)
        content = tidy_in(layer.file or file, content, Scenario.whole())
        _anchor_paths(content, layer.file.parent if layer.file else Path.cwd())
        stages.append(copy.deepcopy(content))

    def find_stage(key: str) -> int:
        """The last that gave it; 0 is the file."""
        gave = (
            stage
            for stage, layer in enumerate(layers, 1)
            for given in layer.values
            if f"{key}.".startswith(f"{given}.") or given.startswith(f"{key}.")
        )
        return max(gave, default=0)

    def origin(key: str) -> str:
        stage = find_stage(key)
        return str(layers[stage - 1].file or f"{file} with --set") if stage else str(file)

    def is_excused(key: str) -> bool:
        """One of an older file, one that `cosim train` reads, or one that a later stage idled."""
        stage = find_stage(key)
        is_stored = is_older and (stage == 0 or layers[stage - 1].file)
        return bool(is_stored or key.startswith("training.") or _has_effect(key, stages[stage]))

    try:
        scenario = Scenario.model_validate(content)
    except ValidationError as error:
        lines = [f"{origin(problems.key_of(p))}: {problems.describe(p)}" for p in error.errors()]
        raise InputError("\n".join(lines)) from None
    idle = find_idle_settings(scenario) if is_for_run else {}
    left_out = {
        key: LeftOut(why, "" if is_excused(key) else origin(key)) for key, why in idle.items()
    }
    for key in left_out:
        *sections, leaf = key.split(".")
        del reduce(getitem, sections, content)[leaf]
    for key, _, _, path in paths_in(content):
        if not os.path.exists(path):  # noqa: PTH110, as it never raises
            raise InputError(
                f"{origin(key)}: {key}: {path} does not exist. A path in a file is "
                "relative to that file, and one in --set to the working folder."
            )
    scenario = Scenario.model_validate(content) if left_out else scenario
    scenario, cautions = scenario.settle()
    return LoadedScenario(scenario, file, [*upgraded, *cautions], left_out, is_strict=not is_older)


def _has_effect(key: str, content: dict[str, Any]) -> bool:
    try:
        return key not in find_idle_settings(Scenario.model_validate(content))
    except ValidationError:
        return True  # It was not yet whole


def tidy_in(file: Path, content: dict[str, Any], section: type[Section]) -> dict[str, Any]:
    try:
        return tidy(content, section)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def find_file(given: Path, of_examples: str = "scenario.json") -> Path:
    if given.exists() and not given.is_dir():
        return given
    shipped = {file.stem: file for file in (installed.built_folder() / "scenarios").glob("*.json")}
    shipped |= {
        f.parent.name: f for f in installed.built_folder().glob(f"examples/*/{of_examples}")
    }
    name = given.name.removesuffix(".json")
    if name in shipped and given.parent in (Path(), Path("scenarios")):
        return shipped[name]
    raise InputError(
        f"{given}: no such scenario file. Give a JSON file, or one of those shipped: "
        f"{', '.join(sorted(shipped))}."
    )


def _assign(content: dict[str, Any], key: str, value: object) -> None:
    parts = key.split(".")
    holder: Any = content
    for depth, part in enumerate(parts):
        place: str | int = part
        if isinstance(holder, list):
            if part == str(len(holder)) and depth < len(parts) - 1:
                holder.append({})
            if not (part.isdecimal() and int(part) < len(holder)):
                raise InputError(
                    f"--set {key}: {'.'.join(parts[:depth])} is a list of {len(holder)}. Name an "
                    "entry by its number, from 0."
                )
            place = int(part)
        elif not isinstance(holder, dict):
            nearest = problems.nearest_key(key)
            raise InputError(f"--set {key}: no such key. The nearest valid key is {nearest}.")
        elif holder.get(part) is None:
            holder[part] = [] if parts[depth + 1 : depth + 2] == ["0"] else {}
        if depth == len(parts) - 1:
            holder[place] = copy.deepcopy(value)
        holder = holder[place]


def paths_in(content: dict[str, Any]) -> Iterator[tuple[str, Any, str | int, str]]:
    """Each key that names a file or folder, what holds it and where, and the path."""
    for key in (*Scenario.whole().list_path_keys(), *Scenario.whole().list_code_keys()):
        section_name, leaf = key.split(".")
        section = content.get(section_name)
        if isinstance(section, dict) and isinstance(text := section.get(leaf), str):
            path = text if key in Scenario.whole().list_path_keys() else file_of(text)
            if path is not None:
                yield key, section, leaf, path
    groups = content.get("applications")
    for group, listed in groups.items() if isinstance(groups, dict) else ():
        for place, application in enumerate(listed if isinstance(listed, list) else ()):
            text = application.get("python") if isinstance(application, dict) else None
            if isinstance(text, str) and (path := file_of(text)):
                yield f"applications.{group}.{place}.python", application, "python", path
    modules = content.get("modules")
    for place, folder in enumerate(modules if isinstance(modules, list) else ()):
        if isinstance(folder, str):
            yield f"modules.{place}", modules, place, folder


def _anchor_paths(content: dict[str, Any], folder: Path) -> None:
    for key, holder, place, path in paths_in(content):
        if not path.strip() or "\0" in path:
            raise InputError(f"{key}: {path!r} is no path. Give one, or null for none.")
        given = folder / os.path.expanduser(path)  # noqa: PTH111, as it never raises
        # SUMO looks for a configuration's files beside a link to it, and not beside its target.
        anchored = given.parent.resolve() / given.name if "sumo" in key else given.resolve()
        holder[place] = f"{anchored}{holder[place].removeprefix(path)}"


def hash_user_code(scenario: Scenario) -> dict[str, str]:
    """By key: the files of a controller, a hook or an application, and the folders of modules."""
    return {
        key: hash_folder(Path(path)) if Path(path).is_dir() else hash_file(Path(path))
        for key, _, _, path in paths_in(scenario.model_dump())
        if key not in Scenario.whole().list_path_keys()
    }
