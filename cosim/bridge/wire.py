"""Messages between processes: one frame of msgpack, then the raw bytes of each array in it."""

from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import numpy as np
import zmq
from numpy.lib import format as npy

from cosim.base.errors import RunError
from cosim.base.limits import MOST_WIRE_BYTES

VERSION = 1

_ARRAY_EXTENSION = 1
_LARGE_BYTES = 2**17
_MORE = int(zmq.SNDMORE)
_ENVELOPE = msgspec.msgpack.Decoder(tuple[int, msgspec.Raw])

_FRAMES = msgspec.msgpack.Decoder(list[Any])

Frame = bytes | memoryview
Content = TypeVar("Content")


def encode(message: object) -> list[Frame]:
    """A large array is not copied, so it must stay as it is."""
    frames: list[Frame] = [b""]

    def make_plain(value: object) -> object:
        if isinstance(value, Path):
            return str(value)
        if hasattr(value, "model_dump"):
            return value.model_dump()
        if not isinstance(value, np.ndarray) or value.dtype.hasobject:
            raise TypeError(f"{type(value).__name__} cannot cross the wire")
        is_large = value.nbytes > _LARGE_BYTES and value.flags.c_contiguous
        frames.append(value.reshape(-1).view(np.uint8).data if is_large else value.tobytes())
        reference = (len(frames) - 1, value.shape, _describe(value.dtype))
        return msgspec.msgpack.Ext(_ARRAY_EXTENSION, msgspec.msgpack.encode(reference))

    frames[0] = msgspec.msgpack.encode((VERSION, message), enc_hook=make_plain)
    if (size := sum(map(len, frames))) > MOST_WIRE_BYTES:
        raise RunError(
            f"a message of {size:,} bytes is over the limit of {MOST_WIRE_BYTES:,}. Trace less, or "
            "give less traffic."
        )
    return frames


def send(socket: "zmq.Socket[bytes]", frames: list[Frame]) -> None:
    for left, frame in zip(range(len(frames), 0, -1), frames, strict=True):
        socket.send(frame, _MORE if left > 1 else 0, copy=isinstance(frame, bytes))


def receive(socket: "zmq.Socket[bytes]") -> list[Frame]:
    frames = [socket.recv(copy=False)]
    while frames[-1].more:
        frames.append(socket.recv(copy=False))
    return [frame.buffer.toreadonly() for frame in frames]


def decode(frames: list[Frame], kind: Any = Any) -> Any:
    """The message as a value of that type, or a `msgspec.ValidationError`."""

    def fetch(code: int, reference: memoryview) -> np.ndarray:
        frame, shape, description = msgspec.msgpack.decode(reference)
        return np.frombuffer(frames[frame], _dtype_of(description)).reshape(shape)

    version, message = _ENVELOPE.decode(frames[0])
    if version != VERSION:
        raise RunError(f"a process speaks version {version} of the wire, and this one {VERSION}")
    return msgspec.msgpack.decode(message, type=kind, ext_hook=fetch, dec_hook=_revive)


def _revive(kind: Any, plain: Any) -> Any:
    if kind is Path:
        return Path(plain)
    return kind.model_validate(plain) if hasattr(kind, "model_validate") else plain


@cache
def _describe(dtype: np.dtype) -> bytes:
    return msgspec.msgpack.encode(npy.dtype_to_descr(dtype))


@cache
def _dtype_of(description: bytes) -> np.dtype:
    return npy.descr_to_dtype(msgspec.msgpack.decode(description))


def pack(content: object) -> bytes:
    """For the bytes of a control message: structs, plain values and arrays."""
    return msgspec.msgpack.encode(encode(content))


def unpack(payload: bytes, kind: type[Content]) -> Content:
    content: Content = decode(_FRAMES.decode(payload), kind)
    return content
