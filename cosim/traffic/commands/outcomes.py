"""How a command comes to have another outcome than `done`."""

from collections.abc import Iterator

FOR_GOOD_S = 1e7  # Longer than any run

Verdicts = Iterator[tuple[int, str]]
"""Each command that was overruled, by its row in commands.parquet, with the reason."""


class RefusalError(Exception):
    """For what SUMO would take without a word, and then not do."""
