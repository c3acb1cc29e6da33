"""Reads a scenario's or a sweep's file: JSON5, which is JSON with comments and trailing commas."""

from pathlib import Path
from typing import Any

import json5

from cosim.base.errors import InputError
from cosim.base.limits import MOST_SCENARIO_BYTES
from cosim.base.text import decode_text
from cosim.base.upgrades import upgrade_text


def read_object(file: Path) -> dict[str, Any]:
    try:
        with file.open("rb") as stream:
            content = stream.read(MOST_SCENARIO_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}.") from None
    if len(content) > MOST_SCENARIO_BYTES:
        raise InputError(f"{file}: is over {MOST_SCENARIO_BYTES:,} bytes. Give the JSON file.")
    text = upgrade_text(decode_text(content, file))
    try:
        value = json5.loads(text, allow_duplicate_keys=False)
    except RecursionError:
        raise InputError(f"{file}: is nested too deep. Close its brackets.") from None
    except ValueError as error:
        raise InputError(
            f"{file}: {str(error).replace('<string>:', 'line ')}. Write JSON: each key once, text "
            "in straight quotes, commas between entries, and a point in decimals."
        ) from None
    if not isinstance(value, dict):
        raise InputError(f'{file}: should be one JSON object, such as {{"seed": 1}}.')
    return value
