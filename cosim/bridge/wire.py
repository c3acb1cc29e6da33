"""Messages between processes: one frame of msgpack, then the raw bytes of each array in it."""

from functools import cache
from typing import Any

import msgspec
import numpy as np
from numpy.lib import format as npy

from cosim.errors import RunError
from cosim.limits import MOST_WIRE_BYTES

VERSION = 1

_ARRAY_EXTENSION = 1


def encode(message: object) -> list[bytes]:
    frames = [b""]

    def set_aside(value: object) -> msgspec.msgpack.Ext:
        if not isinstance(value, np.ndarray) or value.dtype.hasobject:
            raise TypeError(f"{type(value).__name__} cannot cross the wire")
        frames.append(value.tobytes())
        reference = (len(frames) - 1, value.shape, _describe(value.dtype))
        return msgspec.msgpack.Ext(_ARRAY_EXTENSION, msgspec.msgpack.encode(reference))

    frames[0] = msgspec.msgpack.encode((VERSION, message), enc_hook=set_aside)
    if (size := sum(map(len, frames))) > MOST_WIRE_BYTES:
        raise RunError(
            f"a message of {size:,} bytes is over the limit of {MOST_WIRE_BYTES:,}. Trace less, or "
            "give less traffic."
        )
    return frames


def decode(frames: list[bytes]) -> Any:
    def fetch(code: int, reference: memoryview) -> np.ndarray:
        frame, shape, description = msgspec.msgpack.decode(reference)
        return np.frombuffer(frames[frame], _dtype_of(description)).reshape(shape)

    version, message = msgspec.msgpack.decode(frames[0], ext_hook=fetch)
    if version != VERSION:
        raise RunError(f"a process speaks version {version} of the wire, and this one {VERSION}")
    return message


@cache
def _describe(dtype: np.dtype) -> bytes:
    return msgspec.msgpack.encode(npy.dtype_to_descr(dtype))


@cache
def _dtype_of(description: bytes) -> np.dtype:
    return npy.descr_to_dtype(msgspec.msgpack.decode(description))
