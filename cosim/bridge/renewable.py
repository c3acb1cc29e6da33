"""A worker whose process can serve one run after another, which saves its start."""

import gc
import os
import sys
from contextlib import suppress
from pathlib import Path

_FORGET_PEAK_MEMORY = "5"


class Renewable:
    """A subclass that keeps anything outside its own attributes must forget that too."""

    def renew(self, log: Path) -> None:
        """Becomes as it was made, and from now on prints to this file."""
        with log.open("wb") as file:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(file.fileno(), stream.fileno())
        vars(self).clear()
        gc.collect()
        with suppress(OSError):  # Some sandboxes refuse, and the peak is then that of all runs
            Path("/proc/self/clear_refs").write_text(_FORGET_PEAK_MEMORY)
