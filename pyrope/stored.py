"""A model's file: arrays and plain settings, so that loading one never runs code."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save

FORMAT_VERSION = 1

Arrays = dict[str, np.ndarray]


def write_arrays(file: Path, kind: str, arrays: Arrays, settings: dict[str, Any]) -> None:
    # One entry, because safetensors writes several in no fixed order.
    header = json.dumps({"format_version": FORMAT_VERSION, **settings})
    whole = {name: np.ascontiguousarray(array) for name, array in arrays.items()}
    file.write_bytes(save(whole, metadata={kind: header}))


@contextmanager
def read_arrays(file: Path, kind: str) -> Iterator[tuple[Arrays, dict[str, Any]]]:
    """Raises ValueError if the file, or what the block makes of it, is not of this kind."""
    try:
        with safe_open(file, framework="np") as stored:
            settings = json.loads(stored.metadata()[kind])
            names = stored.keys()
            arrays = {name: stored.get_tensor(name) for name in names}
        if settings["format_version"] != FORMAT_VERSION:
            raise ValueError(f"format {settings['format_version']} needs a later release")
        yield arrays, settings
    except (SafetensorError, OSError, KeyError, TypeError, RuntimeError) as error:
        raise ValueError(f"not a {kind} file ({error})") from error
