"""packets.pcapng: the file's header, and those of the network's packet blocks that are wanted."""

import struct
from pathlib import Path

import numpy as np

from cosim.base.units import to_ns
from cosim.base.writing import write_text
from cosim.results.dissector import compose_dissector
from cosim.results.folder import FORMAT_VERSION
from cosim.scenario.keys import Trace

_SECTION, _INTERFACE = 0x0A0D0D0A, 1
_PPI = 192
_INTERFACES = ("uplink", "downlink", "sidelink")  # In the order of radio::LinkKind
_FRAME_AT = 28  # In a packet block; the captured length is 8 bytes before


class CaptureWriter:
    """Writes the capture, and beside it the scripts that Wireshark needs."""

    def __init__(self, folder: Path, keys: Trace) -> None:
        self._limits = keys.pcap_limits
        self._folder = folder
        self._names: dict[int, str] = {}
        self._entries: list[str] = []
        self._stations: list[int] = []
        self._file_is_empty = True
        write_text(folder / "rope.lua", compose_dissector(keys))
        self._file = (folder / "packets.pcapng").open("wb")

        application = _option(4, f"rope-cosim, run folder format {FORMAT_VERSION}".encode())
        self._file.write(_block(_SECTION, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1), application))
        for name in _INTERFACES:
            nanoseconds, no_checksum = _option(9, b"\x09"), _option(13, b"\0")
            options = _option(2, name.encode()) + nanoseconds + no_checksum
            self._file.write(_block(_INTERFACE, struct.pack("<HHI", _PPI, 0, 0), options))

    def add_names(self, entered: dict[int, str]) -> None:
        """Of vehicles that are new on the map."""
        self._names |= entered
        self._entries += [
            f'[{number}] = "{_lua_text(name)}",\n' for number, name in entered.items()
        ]
        self._stations += [
            n for n, name in entered.items() if name in (self._limits.vehicles or ())
        ]

    def find_cautions(self) -> list[str]:
        """For limits that match nothing."""
        absent = [name for name in self._limits.vehicles or () if name not in self._names.values()]
        cautions = [
            f"trace.pcap_limits.vehicles: {name!r} was never on the map." for name in absent
        ]
        if self._file_is_empty:
            cautions.append(
                "packets.pcapng has no frame. Check network.fidelity and trace.pcap_limits."
            )
        return cautions

    def add(self, frames: np.ndarray, blocks: np.ndarray, kind_names: list[str]) -> None:
        """`blocks` holds one block for each distinct frame of the rows, in order."""
        limits = self._limits
        wanted = np.ones(len(frames), bool)
        if limits.from_s is not None:
            wanted &= frames["time_ns"] >= to_ns(limits.from_s)
        if limits.to_s is not None:
            wanted &= frames["time_ns"] < to_ns(limits.to_s)
        if limits.kinds is not None:
            wanted &= np.isin(frames["kind"], [kind_names.index(kind) for kind in limits.kinds])
        if limits.vehicles is not None:
            ends = [frames[role] for role in ("tx", "rx", "source", "destination")]
            wanted &= np.isin(ends, self._stations).any(axis=0)
        self._file_is_empty &= not wanted.any()
        if wanted.all() and limits.packet_bytes is None:
            self._file.write(blocks.data)
            return

        content, start, kept = blocks.tobytes(), 0, []
        for is_wanted in np.isin(np.unique(frames["frame"]), frames["frame"][wanted]).tolist():
            end = start + struct.unpack_from("<I", content, start + 4)[0]
            if is_wanted:
                kept.append(_shortened(content[start:end], limits.packet_bytes))
            start = end
        self._file.write(b"".join(kept))

    def close(self) -> None:
        """Saves first."""
        with self._file:
            self.save()

    def save(self) -> None:
        """Makes what was added so far readable."""
        self._file.flush()
        write_text(self._folder / "rope-vehicles.lua", f"return {{\n{''.join(self._entries)}}}\n")


def _lua_text(text: str) -> str:
    """Every byte but letters and digits is escaped, so that no id can become Lua code."""
    return "".join(
        chr(byte) if bytes([byte]).isalnum() else f"\\{byte:03}" for byte in text.encode()
    )


def _padded(content: bytes) -> bytes:
    return content + bytes(-len(content) % 4)


def _option(code: int, value: bytes) -> bytes:
    return struct.pack("<HH", code, len(value)) + _padded(value)


def _block(kind: int, body: bytes, options: bytes = b"") -> bytes:
    body = _padded(body) + (options + _option(0, b"") if options else b"")
    length = struct.pack("<I", len(body) + 12)
    return struct.pack("<I", kind) + length + body + length


def _shortened(block: bytes, packet_bytes: int | None) -> bytes:
    """Keeps the PPI and Ethernet headers, and that much of what follows."""
    if packet_bytes is None:
        return block
    kind, _, *stamp, captured, original = struct.unpack_from("<7I", block)
    ppi_bytes = struct.unpack_from("<H", block, _FRAME_AT + 2)[0]
    captured = min(captured, ppi_bytes + 14 + packet_bytes)
    header = struct.pack("<5I", *stamp, captured, original)
    return _block(kind, header + block[_FRAME_AT : _FRAME_AT + captured])
