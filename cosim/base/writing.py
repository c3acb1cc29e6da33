"""Files that are either whole or absent."""

import errno
import json
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from cosim.base.errors import RunError


def write_text(file: Path, text: str) -> None:
    draft = file.with_name(f".{file.name}.part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(file)


def write_json(file: Path, content: object) -> None:
    # With an indent of its own, `json` falls back on Python, and a run writes its manifest often.
    text = json.dumps(content, allow_nan=False, ensure_ascii=False)
    write_text(file, msgspec.json.format(text, indent=2) + "\n")


@contextmanager
def full_disk_explained(out: Path | None = None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise RunError(
            f"the disk is full: {error.filename or out or 'a file'} could not be written "
            f"({os.strerror(error.errno)}). What was recorded before can be read. Free some space, "
            "or move --out or COSIM_CACHE_DIR to another disk."
        ) from error


def finite_or_none(value: float) -> float | None:
    """JSON has no NaN."""
    return float(value) if math.isfinite(value) else None
