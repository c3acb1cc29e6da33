"""One run of a sweep, as a worker does it: from bytes to bytes."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from cosim.base import code_hashes, installed
from cosim.base.errors import InputError, RunError
from cosim.base.hashing import hash_json
from cosim.scenario.keys import Scenario
from cosim.scenario.loading import LoadedScenario, paths_in
from cosim.scenario.registry import registry
from cosim.sweep.transfer import Files, unpack
from cosim.sweep.workplaces import borrow_workplace


class Outcome(NamedTuple):
    """A run folder's files, even of a run that failed."""

    files: Files
    error: str | None
    cautions: tuple[str, ...] = ()


def simulator_versions() -> dict[str, str]:
    from cosim.run.simulation import list_modules_of_runs

    versions = installed.versions() | {
        "code": code_hashes.hash_python(*list_modules_of_runs())[:12]
    }
    versions |= {f"plug-in {n}": hash_json(p)[:12] for n, p in registry().describe_others().items()}
    return {name: text for name, text in versions.items() if name not in ("torch", "numpy")}


def run_from_bytes(
    keys: dict[str, Any], file: str, versions: dict[str, str], *inputs: Files
) -> Outcome:
    """What a worker does."""
    from cosim.base.progress import Progress
    from cosim.run.runner import run_scenario

    if (here := simulator_versions()) != versions:
        return Outcome({}, f"the worker has {here}, and the sweep {versions}. Install the same.")
    scenario = Scenario.model_validate(keys)
    with borrow_workplace(is_shared=_is_all_ours(scenario)) as workplace:
        # What was prepared for the last run is used again if the paths are the same.
        root, out = workplace.folder / _hash_inputs(inputs), workplace.folder / "out"
        content = scenario.model_dump()
        for _, holder, place, _ in paths_in(content):
            holder[place] = f"{root}{holder[place]}"
        error, progress = None, Progress(shown=False)
        try:
            for files in inputs:
                unpack(files, root)
            loaded = LoadedScenario(Scenario.model_validate(content), Path(file))
            run_scenario(loaded, out, progress, shares_traffic=True, series=workplace.series)
        except (InputError, RunError, OSError) as failure:
            error = str(failure).replace(str(root), "")
        made = (path for path in sorted(out.rglob("*")) if path.is_file())
        files = {str(path.relative_to(out)): path.read_bytes() for path in made}
        if not error:
            files["manifest.json"] = _without_files_in(workplace.folder, files["manifest.json"])
        return Outcome(files, error, tuple(progress.cautions))


def _is_all_ours(scenario: Scenario) -> bool:
    has_others_code = scenario.is_added_to or registry().describe_others()
    return not (scenario.list_own_code_keys() or has_others_code)


def _hash_inputs(inputs: tuple[Files, ...]) -> str:
    digests = [{n: hashlib.sha256(held).hexdigest() for n, held in each.items()} for each in inputs]
    return hash_json(digests)[:12]


def _without_files_in(root: Path, manifest_json: bytes) -> bytes:
    """Those that were sent along are gone after the run, and are part of the run's name."""
    manifest = json.loads(manifest_json)
    manifest["files_read"] = {
        path: digest
        for path, digest in manifest["files_read"].items()
        if not Path(path).is_relative_to(root)
    }
    return f"{json.dumps(manifest, indent=2, ensure_ascii=False)}\n".encode()
