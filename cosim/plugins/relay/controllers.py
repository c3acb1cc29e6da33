"""The two methods with no controller at all: `direct`, and `reactive`."""

from cosim.controllers.options import require_number
from cosim.plugins.relay.parameters import RELAY_BELOW_DBM


class DirectController:
    """The paper's D-V2I. A vehicle that gets no order uses its direct link."""

    wants_reports = falls_back = False

    def start(self, cloud: object) -> None:
        """Sets no timer, and so is never woken."""


class ReactiveController(DirectController):
    """Vehicles find their own relays below this strength, as 3GPP's remote UE does."""

    falls_back = True

    def __init__(self, threshold_dbm: float = RELAY_BELOW_DBM) -> None:
        self.relay_below_dbm = require_number("threshold_dbm", threshold_dbm, -200, 0)
