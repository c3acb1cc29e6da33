"""What the two fidelities have in common, so that one controller runs on both."""

from abc import ABC, abstractmethod
from collections.abc import Collection

import numpy as np

from cosim.base.arrays import Ints
from cosim.base.stations import Route
from cosim.bridge.messages.control import Inbox
from cosim.bridge.messages.network import FRAME, JOURNEY, BroadcastCounts, PacketRecords
from cosim.bridge.messages.orders import CheckRound, Orders
from cosim.bridge.messages.traffic import Command
from cosim.network.scene import Scene
from cosim.network.scoring import SoundLinks, find_sound_links


class Level(ABC):
    """How messages get from the vehicles to the cloud and back. The defaults send no packet."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    @abstractmethod
    def notice_move(self, entered: dict[int, str]) -> None:
        """A step of the traffic has begun, with these new vehicles."""

    @abstractmethod
    def take_inbox(self) -> Inbox:
        """What has reached the cloud since the last call."""

    @abstractmethod
    def order(self, orders: Orders) -> list[dict[int, int]]:
        """Sends the orders. Returns, for each round of checks, when each sender's LCMs are due."""

    @abstractmethod
    def take_commands(self) -> list[Command]:
        """What the drivers were told since the last call."""

    @abstractmethod
    def paths_in_use(self) -> list[Route]:
        """For each vehicle, up to a base station or NOBODY."""

    @abstractmethod
    def cells_of(self, vehicles: Ints) -> Ints:
        """The base station that serves each, or NOBODY."""

    def measure(self, checks: CheckRound, senders: Collection[int]) -> SoundLinks:
        """The links from these senders that are truly sound now, whatever their LCMs will find."""
        return find_sound_links(self._scene, checks, senders, self.cells_of)

    def list_discoverers(self) -> list[int]:
        """The vehicles that use a relay which they found by themselves."""
        return []

    def take_counts(self) -> BroadcastCounts | None:
        """Of the broadcasts since the last call, if any are counted."""
        return None

    def take_packets(self) -> PacketRecords:
        """Those recorded since the last call."""
        return PacketRecords(np.empty(0, FRAME), np.empty(0, JOURNEY), np.empty(0, np.uint8))
