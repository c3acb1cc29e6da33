"""Makes a run folder, and keeps its manifest true."""

import fcntl
import os
import platform
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType
from typing import Any

from cosim.base import installed
from cosim.base.errors import InputError
from cosim.base.output_folders import claim_output
from cosim.base.units import NS_PER_S
from cosim.base.writing import write_json
from cosim.scenario.loading import LoadedScenario

FORMAT_VERSION = 1

_LOCK = ".lock"  # NFS locks only a file that is open for writing, and so no folder


def is_abandoned(folder: Path) -> bool:
    """Whether no process holds the lock that a run keeps for as long as it lives."""
    try:
        lock = os.open(folder / _LOCK, os.O_RDONLY)
    except OSError:
        return True
    try:
        fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError:
        return False
    finally:
        os.close(lock)
    return True


class RunFolder:
    """As a context: a run that is left by an exception is marked `interrupted` or `failed`."""

    def __init__(self, out: Path | None, loaded: LoadedScenario, facts: dict[str, Any]) -> None:
        self.path = claim_output(out, loaded.file.stem)
        self.logs = self.path / "logs"
        try:
            self.logs.mkdir()  # Of two runs that want one empty folder, only one can do this
        except FileExistsError as error:
            raise InputError(f"another run has just taken {out}. Give another --out.") from error
        self._lock = os.open(self.path / _LOCK, os.O_RDWR | os.O_CREAT, 0o666)
        with suppress(OSError):  # Some network file systems have no locks
            fcntl.flock(self._lock, fcntl.LOCK_EX)
        self._manifest = {
            "format_version": FORMAT_VERSION,
            "status": "running",
            "started": datetime.now().astimezone().isoformat(timespec="seconds"),
            "versions": installed.versions() | {"python": platform.python_version()},
            **facts,
        }
        write_json(self.path / "scenario.json", loaded.scenario.model_dump())
        self.note()

    def note_span(self, span_ns: list[int]) -> None:
        """From when to when the tables are whole, if the record has begun."""
        if span_ns:
            self.note(recorded_from_s=span_ns[0] / NS_PER_S, recorded_to_s=span_ns[1] / NS_PER_S)

    def complete(self, summary: dict[str, Any], **facts: object) -> None:
        """Writes the summary, and only then says so in the manifest."""
        write_json(self.path / "summary.json", summary)
        self.note(status="complete", **facts)

    def __enter__(self) -> "RunFolder":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        with suppress(OSError):  # On a full disk, the first error is the one to show
            if error is not None and self._manifest["status"] == "running":
                if isinstance(error, KeyboardInterrupt | GeneratorExit):
                    self.note(status="interrupted")
                else:
                    self.note(status="failed", error=str(error))
        os.close(self._lock)
        with suppress(OSError):
            (self.path / _LOCK).unlink()

    def note(self, **fields: object) -> None:
        """Adds to the manifest, and writes it."""
        self._manifest.update(fields)
        write_json(self.path / "manifest.json", self._manifest)
