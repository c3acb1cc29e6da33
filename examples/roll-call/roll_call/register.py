"""The part in the network process."""

import cosim


class Register(cosim.Protocol):
    """Tells the cloud of each vehicle as it enters, as a mobile network's core would."""

    def notice_move(self, entered: dict[int, str]) -> None:
        if self.network.scenario.controller.method == "roll-call":
            self.network.introduce(entered)
