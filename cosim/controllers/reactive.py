"""`reactive`: no controller at all. Vehicles find their own relays, as 3GPP's remote UE does."""

from cosim.controllers.direct import DirectController
from cosim.controllers.options import require_number


class ReactiveController(DirectController):
    """It only sets the threshold at which a vehicle looks for a relay."""

    falls_back = True

    def __init__(self, threshold_dbm: float = -74) -> None:
        self.relay_below_dbm = require_number("threshold_dbm", threshold_dbm, -200, 0)
