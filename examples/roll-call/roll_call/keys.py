"""The scenario's section `roll_call`."""

import cosim


class Keys(cosim.Section):
    """How the cloud calls the vehicles."""

    period_s: float = cosim.key(1.0, "The time between calls", ge=0.01)
