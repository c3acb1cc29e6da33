"""The text of a file that a user gave."""

import json
from pathlib import Path

from cosim.base.errors import InputError


def decode_text(content: bytes, file: Path) -> str:
    """UTF-8, 16 or 32, with or without a byte-order mark. No other encoding is guessed."""
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{file}, line {line}: is not Unicode text. Save it as UTF-8.") from None
