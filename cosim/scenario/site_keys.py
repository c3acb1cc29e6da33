"""The keys of a base station and of a roadside unit."""

from typing import Annotated

from pydantic import Field, model_validator

from cosim.scenario.antenna import Antenna
from cosim.scenario.section import Section, key

Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-85, le=85)]


class Site(Section):
    """An antenna that stands still."""

    x_m: float | None = key(None, "In the net's frame", ge=-1e8, le=1e8)
    y_m: float | None = key(None, "In the net's frame", ge=-1e8, le=1e8)
    lon_deg: Longitude | None = key(None, "In place of `x_m`")
    lat_deg: Latitude | None = key(None, "In place of `y_m`")
    height_m: float = key(5.0, "Of the antenna", ge=1, le=300)
    azimuth_deg: float | None = key(
        None, "Where a sector antenna points, clockwise from north (the y axis)", ge=-360, le=360
    )
    tilt_deg: float | None = key(None, "Downwards; by default 0", ge=-90, le=90)
    beamwidth_deg: float | None = key(
        None, "Horizontal, at half power; by default 65 with an azimuth, else 360", ge=5, le=360
    )
    gain_dbi: float | None = key(
        None, "At the peak; by default 8 for a sector, else 0", ge=-20, le=30
    )
    off_at_s: float | None = key(
        None, "SUMO's time at which it goes off. No model or controller is told", ge=0, le=1e9
    )

    @model_validator(mode="after")
    def _has_one_position(self) -> "Site":
        given = [value is not None for value in (self.x_m, self.y_m, self.lon_deg, self.lat_deg)]
        if given not in ([True, True, False, False], [False, False, True, True]):
            raise ValueError("give either x_m and y_m, or lon_deg and lat_deg")
        return self

    @model_validator(mode="after")
    def _points_somewhere(self) -> "Site":
        if self.azimuth_deg is None and (self.beamwidth_deg or 360) < 360:
            raise ValueError("a beamwidth_deg under 360 makes a sector. Give its azimuth_deg")
        return self

    @property
    def antenna(self) -> Antenna | None:
        """None if it is isotropic. A sector's defaults are those of TR 38.901."""
        if {self.azimuth_deg, self.tilt_deg, self.beamwidth_deg, self.gain_dbi} == {None}:
            return None
        beamwidth_deg = self.beamwidth_deg or (360.0 if self.azimuth_deg is None else 65.0)
        usual_gain_dbi = 8.0 if beamwidth_deg < 360 else 0.0
        gain_dbi = usual_gain_dbi if self.gain_dbi is None else self.gain_dbi
        return Antenna(self.azimuth_deg or 0.0, self.tilt_deg or 0.0, beamwidth_deg, gain_dbi)


class BaseStation(Site):
    """A gNB with one cell."""


class RoadsideUnit(Site):
    """An RSU: a V2V radio, and a backhaul to the cloud."""
