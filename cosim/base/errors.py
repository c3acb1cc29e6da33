"""The two errors that a user is shown without a traceback."""


class InputError(ValueError):
    """Something that the user gave is wrong. The message names it, and the cure."""


class RunError(RuntimeError):
    """The input was fine, but the work failed."""
