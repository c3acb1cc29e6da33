"""Makes a run folder, and keeps its manifest true."""

import itertools
import platform
from datetime import datetime
from pathlib import Path
from types import TracebackType
from typing import Any

from cosim import installed
from cosim.errors import InputError
from cosim.files import make_unused, write_json
from cosim.scenario.loading import LoadedScenario

FORMAT_VERSION = 1


class RunFolder:
    """As a context: a run that is left by an exception is marked `interrupted` or `failed`."""

    def __init__(self, out: Path | None, loaded: LoadedScenario, facts: dict[str, Any]) -> None:
        self.path = _claim(out) if out else _claim_new(Path("runs"), loaded.file.stem)
        self.logs = self.path / "logs"
        self._manifest = {
            "format_version": FORMAT_VERSION,
            "status": "running",
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "versions": installed.versions() | {"python": platform.python_version()},
            **facts,
        }
        write_json(self.path / "scenario.json", loaded.scenario.model_dump())
        self._update()

    def complete(self, summary: dict[str, Any], wall_time_s: dict[str, float]) -> None:
        write_json(self.path / "summary.json", summary)
        rounded = {name: round(seconds, 3) for name, seconds in wall_time_s.items()}
        self._update(status="complete", wall_time_s=rounded)

    def __enter__(self) -> "RunFolder":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if isinstance(error, KeyboardInterrupt):
            self._update(status="interrupted")
        elif error is not None:
            self._update(status="failed", error=str(error))

    def _update(self, **fields: object) -> None:
        self._manifest.update(fields)
        write_json(self.path / "manifest.json", self._manifest)


def _claim(folder: Path) -> Path:
    make_unused(folder)
    try:
        (folder / "logs").mkdir()  # Of two runs that want one folder, only one can do this
    except FileExistsError as error:
        raise InputError(f"another run has just taken {folder}. Give another --out.") from error
    return folder.absolute()


def _claim_new(parent: Path, name: str) -> Path:
    stem = f"{name}-{datetime.now():%Y%m%d-%H%M%S}"
    for attempt in itertools.count(1):
        folder = parent / (stem if attempt == 1 else f"{stem}-{attempt}")
        try:
            return _claim(folder)
        except InputError:
            if not folder.exists():
                raise
    raise AssertionError
