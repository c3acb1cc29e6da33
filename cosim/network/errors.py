"""The errors of what vehicles measure, as `ns3::PositionError` and the radios draw them."""

import numpy as np

from cosim.base.arrays import Floats, Ints
from cosim.base.units import to_ns
from cosim.network import native
from cosim.network.native import ns
from cosim.scenario.error_keys import Errors


def set_error_defaults(errors: Errors) -> None:
    """Call it before any vehicle or radio is made."""
    if errors.of_measurements:
        native.load("radio", ["measurement-errors"])
        native.set_defaults(
            {
                "ns3::PositionError::Sigma": errors.position_m,
                "ns3::PositionError::CorrelationTime": f"{to_ns(errors.position_correlation_s)}ns",
                "ns3::RadioNetDevice::StrengthError": errors.rss_db,
            }
        )


def draw_position_errors_m(errors: Errors, keys: np.ndarray, time_ns: int) -> Floats:
    """x and y, for the vehicles with these keys."""
    offsets_m = np.zeros(2 * len(keys))
    if errors.position_m and len(keys):
        ns.PositionError.Fill(np.array(keys, np.uint64), len(keys), time_ns, offsets_m)
    return offsets_m.reshape(-1, 2)


def draw_strength_errors_db(errors: Errors, senders: Ints, receivers: Ints) -> Floats:
    """For measurements that are made now."""
    if not errors.rss_db:
        return np.zeros(len(senders))
    draw, address_of = ns.radio.DrawStrengthError, ns.station.MacOf
    ends = zip(map(address_of, receivers.tolist()), map(address_of, senders.tolist()), strict=True)
    return np.array([errors.rss_db * draw(*link) for link in ends], float)
