"""What one station knows as it selects a sidelink resource, and what it may answer."""

import math
import struct
from collections.abc import Callable
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cosim.network.applications.arguments import require_number, require_whole

FACTS = struct.Struct("17q5d")  # sensed-facts.h
_LEAST_POWER_DBM = -60
_MOST_USES = 1_000_000


class Map(IntEnum):
    """As in sensed-facts.h."""

    RESERVED_DBM, RSSI_MW, UNHEARD, USABLE, ROOM_BYTES, HISTORY_DBM = range(6)


class Choice(NamedTuple):
    """What `Sensed.choose` and `Sensed.standard` give, for `select` to return."""

    slot: int = -1
    subchannel: int = 0
    subchannels: int = 0
    mcs: int = -1
    uses: int = 0
    reserves_on: bool = False
    power_dbm: float = math.nan


class Sensed:
    """What a selector's `select` is given. It lasts for that call.

    The window is `slots` slots of `slot_ns`, which the arrays and `choose` count from 0. Slot 0 is
    the `first_slot` since time 0. The pool is `pool_subchannels` wide.

    The block has `packet_bytes` and a `priority`, and needs `subchannels` at the radio's `mcs`. Its
    flow has a period of `period_slots`, or 0. With `is_repeat`, the block is to be sent again.
    `kept` is the slot and the subchannel of the next turn of its latest periodic resource, or None.

    Of itself, the station knows its `name`, `now_ns`, `position_m` as its own receiver has it,
    `speed_mps`, its highest `power_dbm` and the `cbr` of the last 100 ms. `random` is a NumPy
    generator of its own, which follows the seed.
    """

    def __init__(
        self,
        name: str,
        random: np.random.Generator,
        facts: tuple[float, ...],
        read: Callable[[Map, tuple[int, ...]], np.ndarray],
    ) -> None:
        self.name, self.random, self._read = name, random, read
        whole: list[int] = list(map(int, facts[1:17]))
        self.now_ns, self.slot_ns, self.first_slot, self.slots, self.pool_subchannels = whole[:5]
        self.subchannels, self._step, self.period_slots, self.packet_bytes = whole[5:9]
        self.priority, self.mcs, self._highest_mcs = whole[9:12]
        self.is_repeat = bool(whole[12])
        self.kept = (whole[13], whole[14]) if whole[13] >= 0 else None
        self.power_dbm, self.cbr, x_m, y_m, self.speed_mps = facts[17:]
        self.position_m = x_m, y_m

    @cached_property
    def reserved_dbm(self) -> np.ndarray:
        """By slot and subchannel: the RSRP of the strongest reservation it has decoded, or −inf."""
        return self._read(Map.RESERVED_DBM, (self.slots, self.pool_subchannels))

    @cached_property
    def rssi_dbm(self) -> np.ndarray:
        """The same for the mean power, noise included, in that place of the last second's periods.

        It is NaN if the station was sending in all of them.
        """
        powers_mw = self._read(Map.RSSI_MW, (self.slots, self.pool_subchannels))
        return np.asarray(10 * np.log10(powers_mw))

    @cached_property
    def history_dbm(self) -> np.ndarray:
        """The power in each slot and subchannel of the last second. NaN while it was sending."""
        return self._read(Map.HISTORY_DBM, (10**9 // self.slot_ns, self.pool_subchannels))

    @cached_property
    def unheard(self) -> np.ndarray:
        """By slot: it was sending when a reservation for that one may have been made."""
        return self._read(Map.UNHEARD, (self.slots,)) > 0

    @cached_property
    def usable(self) -> np.ndarray:
        """By slot: the station may send in it, as it does not already."""
        return self._read(Map.USABLE, (self.slots,)) > 0

    @cached_property
    def candidates(self) -> np.ndarray:
        """Each resource that the standard could choose, as a row of slot and first subchannel."""
        starts = np.zeros(self.pool_subchannels, bool)
        starts[: self.pool_subchannels - self.subchannels + 1 : self._step] = True
        return np.argwhere(self.usable[:, None] & starts)

    @cached_property
    def room_bytes(self) -> np.ndarray:
        """What a block holds, by MCS and by its number of subchannels."""
        return self._read(Map.ROOM_BYTES, (self._highest_mcs + 1, self.pool_subchannels + 1))

    def choose(
        self,
        slot: int,
        subchannel: int,
        *,
        subchannels: int | None = None,
        mcs: int | None = None,
        power_dbm: float | None = None,
        uses: int | None = None,
        reserves_on: bool = False,
    ) -> Choice:
        """A resource by its slot and its first subchannel. What is left out is the radio's.

        A periodic flow asks again after `uses` packets, or else when the standard's counter ends.
        With `reserves_on`, the last of them still announces the next period. A repeat keeps its
        block's size, MCS and power.
        """
        if self.is_repeat and (subchannels, mcs, power_dbm) != (None, None, None):
            raise ValueError("a repeat keeps its size, MCS and power: see is_repeat")
        slot = require_whole("slot", slot, 0, self.slots - 1)
        if not self.usable[slot]:
            raise ValueError(f"the station cannot send in slot {slot}: choose one that is usable")
        count, pool = self.subchannels, self.pool_subchannels
        if subchannels is not None or mcs is not None:
            mcs = self.mcs if mcs is None else require_whole("mcs", mcs, 0, self._highest_mcs)
            fits = self.room_bytes[mcs] >= self.packet_bytes
            least = int(fits.argmax()) if fits.any() else pool
            count = require_whole(
                "subchannels", least if subchannels is None else subchannels, 1, pool
            )
            if not fits[count]:
                raise ValueError(
                    f"{self.packet_bytes} bytes do not fit in {count} subchannels at MCS {mcs}: "
                    "see room_bytes"
                )
        if power_dbm is not None:
            power_dbm = require_number("power_dbm", power_dbm, _LEAST_POWER_DBM, self.power_dbm)
        return Choice(
            slot,
            require_whole("subchannel", subchannel, 0, pool - count),
            count,
            -1 if mcs is None else mcs,
            0 if uses is None else require_whole("uses", uses, 1, _MOST_USES),
            bool(reserves_on),
            math.nan if power_dbm is None else power_dbm,
        )

    def standard(self) -> Choice:
        """Leaves this one to the standard's procedure."""
        return Choice()
