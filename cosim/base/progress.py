"""What a long command shows on standard error while it works."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

Advance = Callable[[float], None]

_SECONDS_BETWEEN_LINES = 15


class Progress:
    """Notes, cautions and bars. Cautions are kept even if nothing is shown."""

    def __init__(self, *, shown: bool) -> None:
        self._console = Console(stderr=True, quiet=not shown, markup=False, highlight=False)
        self.cautions: list[str] = []

    def caution(self, text: str) -> None:
        """For what is ignored or assumed."""
        self.cautions.append(text)
        self.note(f"Caution: {text}")

    def note(self, text: str) -> None:
        """One line, which is never read as markup."""
        self._console.print(text, soft_wrap=True)

    @contextmanager
    def stage(self, title: str, total: float) -> Iterator[Advance]:
        """A bar, and the function that moves it on. A log file gets a line now and then."""
        display = bars.Progress(
            bars.TextColumn("{task.description:<28}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeRemainingColumn(elapsed_when_finished=True),
            console=self._console,
            refresh_per_second=4,
        )
        task = display.add_task(title, total=total)
        last_line_at = time.monotonic()

        def advance(amount: float) -> None:
            nonlocal last_line_at
            display.advance(task, amount)
            overdue = time.monotonic() - last_line_at > _SECONDS_BETWEEN_LINES
            if overdue and not self._console.is_terminal:
                last_line_at = time.monotonic()
                self.note(f"{title}: {display.tasks[0].percentage:.0f} %")

        with display:
            yield advance
