"""From a file or a shipped name, and the overrides, to a checked scenario."""

import copy
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from cosim import installed
from cosim.errors import InputError
from cosim.scenario import problems
from cosim.scenario.keys import PATH_KEYS, Scenario


@dataclass(frozen=True)
class LoadedScenario:
    scenario: Scenario
    """Its paths are absolute."""
    file: Path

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
        overrides.pop(key, None)  # The last one given is applied last
        is_text = key in (*PATH_KEYS, "description") and text != "null"
        try:
            overrides[key] = text if is_text else json.loads(text)
        except ValueError:
            overrides[key] = text
    return overrides


def load_scenario(name: str | os.PathLike[str], overrides: Mapping[str, object]) -> LoadedScenario:
    file = _find(Path(name))
    content = _read(file)
    _anchor_paths(content, file.parent)
    for key, value in overrides.items():
        _assign(content, key, os.fspath(value) if isinstance(value, os.PathLike) else value)
    _anchor_paths(content, Path.cwd())

    def origin(key: str) -> str:
        overridden = any(f"{key}.".startswith(f"{given}.") for given in overrides)
        return f"{file} with --set" if overridden else str(file)

    try:
        scenario = Scenario.model_validate(content)
    except ValidationError as error:
        lines = [f"{origin(problems.key_of(p))}: {problems.describe(p)}" for p in error.errors()]
        raise InputError("\n".join(lines)) from None
    for key, section, leaf in _paths_in(content):
        if not Path(section[leaf]).exists():
            raise InputError(
                f"{origin(key)}: {key}: {section[leaf]} does not exist. A path in a file is "
                "relative to that file, and one in --set to the working folder."
            )
    return LoadedScenario(scenario, file)


def _find(given: Path) -> Path:
    if given.exists() and not given.is_dir():
        return given
    shipped = {file.stem: file for file in (installed.built_folder() / "scenarios").glob("*.json")}
    name = given.name.removesuffix(".json")
    if name in shipped and given.parent in (Path(), Path("scenarios")):
        return shipped[name]
    raise InputError(
        f"{given}: no such scenario file. Give a JSON file, or one of the shipped scenarios: "
        f"{', '.join(sorted(shipped))}."
    )


def _read(file: Path) -> dict[str, Any]:
    def refuse_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        keys = [key for key, _ in pairs]
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f"{file}: {repeated[0]}: the key is given twice. Keep one.")
        return dict(pairs)

    try:
        content = json.loads(file.read_bytes(), object_pairs_hook=refuse_duplicates)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{file}: is not Unicode text. Save it as UTF-8.") from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file}, line {error.lineno}, column {error.colno}: {error.msg}. A scenario is plain "
            "JSON: keys in double quotes, no comments, and no comma before a closing bracket."
        ) from None
    if not isinstance(content, dict):
        raise InputError(f'{file}: a scenario is one JSON object, such as {{"seed": 1}}.')
    return content


def _assign(content: dict[str, Any], key: str, value: object) -> None:
    parts = key.split(".")
    holder: Any = content
    for depth, part in enumerate(parts):
        place: str | int = part
        if isinstance(holder, list):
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
            holder[part] = {}
        if depth == len(parts) - 1:
            holder[place] = copy.deepcopy(value)
        holder = holder[place]


def _paths_in(content: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], str]]:
    for key in PATH_KEYS:
        section_name, leaf = key.split(".")
        section = content.get(section_name)
        if isinstance(section, dict) and isinstance(section.get(leaf), str):
            yield key, section, leaf


def _anchor_paths(content: dict[str, Any], folder: Path) -> None:
    for key, section, leaf in _paths_in(content):
        if not section[leaf].strip() or "\0" in section[leaf]:
            raise InputError(f"{key}: {section[leaf]!r} is no path. Give one, or null for none.")
        section[leaf] = str((folder / Path(section[leaf]).expanduser()).resolve())
