"""Reads a stored file only if this release knows its format."""

import json
from pathlib import Path
from typing import Any

from cosim.base.errors import InputError


def read_versioned_json(file: Path, newest_version: int, what: str) -> dict[str, Any]:
    """`what` says, for the error, what the file's folder should be and how to get one."""
    try:
        content: dict[str, Any] = json.loads(file.read_bytes())
        too_new = content["format_version"] > newest_version
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file.parent} has no readable {file.name}. Give {what}.") from error
    if too_new:
        raise InputError(
            f"{file} has format_version {content['format_version']}, and this release reads up to "
            f"{newest_version}. Upgrade rope-cosim."
        )
    return content
