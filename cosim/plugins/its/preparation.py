"""Says before a run where on earth its map lies, in the form that ns-3 takes."""

from importlib.util import find_spec
from typing import TYPE_CHECKING, cast

import numpy as np

from cosim.base.arrays import Floats
from cosim.base.errors import InputError
from cosim.plugins.its.keys import LARGEST_RADIUS_M, ItsScenario
from cosim.scenario.idle_settings import list_settings

if TYPE_CHECKING:
    from cosim.run.preparation import Preparation

EARTH_MAIL = "its_earth"


def prepare(preparation: "Preparation") -> None:
    keys, city = cast(ItsScenario, preparation.scenario).its, preparation.deployment.city
    if not keys.is_on:
        return
    if not find_spec("pycrate_asn1dir"):
        raise InputError("its: ETSI's messages need pycrate. Run: pip install 'rope-cosim[its]'")
    from cosim.maps.frame import Frame  # The network's process imports this file, and needs no PROJ

    low_m, high_m = np.reshape(city.outline.bounds_m, (2, 2))
    for number, hazard in enumerate(keys.hazards):
        place_m = np.array([hazard.x_m, hazard.y_m])
        if np.hypot(*(place_m - place_m.clip(low_m, high_m))) > hazard.radius_m + 50:
            raise InputError(
                f"its.hazards.{number}: its circle holds no road. Give x_m from {low_m[0]:.0f} to "
                f"{high_m[0]:.0f}, and y_m from {low_m[1]:.0f} to {high_m[1]:.0f}."
            )
    sides_m = np.linspace(low_m - LARGEST_RADIUS_M, high_m + LARGEST_RADIUS_M, 7)
    points_m = np.stack(np.meshgrid(*sides_m.T), axis=-1).reshape(-1, 2)
    if city.outline.is_on_earth:
        degrees = city.to_degrees(points_m)
        given = (name for name in list_settings(keys, "its.") if name.startswith("its.origin"))
        preparation.idle |= dict.fromkeys(given, "the map has its own place on earth")
    else:
        degrees = Frame.with_origin(keys.origin_lon_deg, keys.origin_lat_deg).to_degrees(points_m)
    preparation.mail[EARTH_MAIL] = fit_earth_frame(points_m, degrees).tobytes()


def fit_earth_frame(points_m: Floats, lon_lat_deg: Floats) -> Floats:
    """The numbers of earth-frame.h."""
    centre_m = points_m.mean(axis=0)
    x_km, y_km = ((points_m - centre_m) / 1000).T
    terms = [x_km ** (order - n) * y_km**n for order in range(4) for n in range(order + 1)]
    lon_deg, lat_deg = lon_lat_deg.T
    wanted_deg = np.column_stack([lat_deg, np.unwrap(lon_deg, period=360)])
    cubics = np.linalg.lstsq(np.column_stack(terms), wanted_deg, rcond=None)[0]
    # Rounded to a micrometre, since the last digits of a solver differ between processors.
    return np.concatenate([centre_m, cubics.T.round(11).ravel()])
