"""The antenna that a base station's keys describe."""

import math
from typing import NamedTuple


class Antenna(NamedTuple):
    """As `geometry::AntennaPattern`."""

    azimuth_deg: float
    tilt_deg: float
    beamwidth_deg: float
    gain_dbi: float
    front_to_back_db: float = 30.0

    @property
    def vertical_beamwidth_deg(self) -> float:
        """As ITU-R F.1336 has it follow from the gain."""
        at_no_gain_deg = 31000 / self.beamwidth_deg if self.beamwidth_deg < 360 else 107.6
        return at_no_gain_deg * math.pow(10, -self.gain_dbi / 10)
