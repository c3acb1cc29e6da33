"""ROPE in the network process: orders go out, and the vehicles' reports come in."""

from collections.abc import Collection, Iterator
from typing import cast

from cosim.base.stations import CLOUD
from cosim.bridge.messages.control import Mail
from cosim.bridge.wire import pack, unpack
from cosim.network.protocol import Network, Protocol
from cosim.plugins.relay.protocol import Relaying
from cosim.plugins.rope.check_truth import CheckTruth, TrueLinks, measure_links
from cosim.plugins.rope.link_level import LinkLevel
from cosim.plugins.rope.messages import Activation, CheckRound, OnBoard, Orders
from cosim.plugins.rope.packet_level import PacketLevel


class Rope(Protocol):
    """A controller that hears of no vehicle can order none, so then no agent is installed."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        asked = network.asked.get("on_board")
        self._on_board = unpack(asked, OnBoard) if asked else OnBoard(network.is_trial)
        self._relaying = cast(Relaying, network.protocols["relay"])
        self._level: LinkLevel | PacketLevel | None = None
        self._truth = CheckTruth(self._measure, network.scene.channel_period_of)
        self._has_backups = False

    def install(self) -> None:
        """The agents, or at link level what stands for them."""
        network, on_board = self.network, self._on_board
        if network.radios is None:
            self._level = LinkLevel(network, on_board, self._relaying)
        elif on_board.wants_reports or on_board.survey_lead_ns or network.scenario.kinds_for_cloud:
            self._level = PacketLevel(network.radios, network.scene, on_board)
        if network.scenario.controller.method == "oracle":
            from cosim.plugins.rope.oracle import find_strongest_paths

            self._relaying.pick_paths = "oracle", lambda: find_strongest_paths(network.scene)

    def notice_move(self, entered: dict[int, str]) -> None:
        """At link level, vehicles report at the start of a cycle. A trial needs a relayed path."""
        if isinstance(self._level, LinkLevel):
            self._level.notice_move()
        if self._level and self.network.is_trial:
            self._level.order(Orders(activations=[Activation([2, 1, CLOUD], switchover_ns=0)]))

    def receive(self, mail: Mail) -> None:
        """Sends the orders, and follows each round of checks for the record."""
        if self._level and "orders" in mail:
            orders = unpack(mail["orders"], Orders)
            self._has_backups |= any(activation.backup for activation in orders.activations)
            for checks, dues_ns in zip(orders.checks, self._level.order(orders), strict=True):
                self._truth.add(checks, dues_ns, self.network.scene.now_ns)

    def take_mail(self) -> Mail:
        """What has reached the cloud."""
        if self._level is None:
            return {}
        reports = self._level.take_reports()
        self.network.introduce(reports.reports["vehicle"].tolist())
        return {"reports": pack(reports)}

    @property
    def next_ns(self) -> float:
        """When the next LCMs are due."""
        return self._truth.next_ns

    def act(self) -> None:
        """Measures their links."""
        self._truth.measure(self.network.scene.now_ns)

    def observe(self) -> Mail:
        """Which of the paths that were checked for this switchover were truly sound."""
        return {"checks": pack(self._truth.take(self.network.scene.now_ns))}

    def find_cautions(self) -> Iterator[str]:
        """For what was ordered in vain."""
        if self._has_backups and self.network.radios and not self._relaying.falls_back:
            yield "the controller ordered backups, which no vehicle takes without falls_back."

    def _measure(self, checks: CheckRound, senders: Collection[int]) -> TrueLinks:
        links = measure_links(self.network, checks, senders)
        if isinstance(self._level, LinkLevel):
            self._level.report_links(checks, senders, links)
        return links
