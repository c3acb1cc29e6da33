"""A vehicle's side of the roll call."""

from roll_call import CALL

import cosim


class Answer:
    """Sends each call back."""

    def start(self, station: cosim.Station) -> None:
        port = CALL.port or 0
        station.listen(port, lambda message: station.send(message.payload, "cloud", port))
