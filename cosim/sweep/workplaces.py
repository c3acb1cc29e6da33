"""Where a sweep's runs are done: in processes that are kept, which saves their start."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cosim.run.series import Series

_MOST_RUNS = 30  # ns-3 does not free all of a run


class Workplace:
    """A folder whose name stays the same, and the processes that are kept."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="cosim-sweep-")
        self.folder = Path(self._scratch.name)
        self.series = Series(keeps_workers=True)
        self.runs = 0

    def close(self) -> None:
        """Ends the processes, and removes the folder."""
        self.series.close()
        self._scratch.cleanup()


_idle: list[Workplace] = []


@contextmanager
def borrow_workplace(*, is_shared: bool) -> Iterator[Workplace]:
    """Code of the user's gets one of its own, as it may leave anything behind in a process."""
    place = None
    with suppress(IndexError):  # A Dask worker may have several threads
        place = _idle.pop() if is_shared else None
    place = place or Workplace()
    try:
        yield place
        for entry in place.folder.iterdir():
            shutil.rmtree(entry)
    except BaseException:
        place.close()
        raise
    place.runs += 1
    if is_shared and place.runs < _MOST_RUNS:
        _idle.append(place)
    else:
        place.close()


def close_workplaces() -> None:
    with suppress(IndexError):
        while True:
            _idle.pop().close()
