"""The models that are compared, and what may be fitted of each. All get the same antennas."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from cosim.base.arrays import Floats
from cosim.bridge.processes import WorkerProcess
from cosim.calibration.drive_test import DriveTest
from cosim.network.path_loss_probe import Losses, PathLossProbe, Site
from cosim.scenario.antenna import Antenna
from cosim.scenario.keys import Channel
from cosim.scenario.ns3_keys import Attributes

Shape = Mapping[str, float]
"""The fitted values, by name."""
Shifts = Mapping[str, Sequence[float]]
"""By site: the metres east, north and up from where the cells' file has it."""


class Prior(NamedTuple):
    """What is usual. It keeps a fit to one site from explaining that site's quirks."""

    mean: float
    sigma: float
    least: float
    most: float


class Model(NamedTuple):
    """An ns-3 loss model, with no random term and no range."""

    type_id: str
    fixed: Attributes
    priors: dict[str, Prior]
    """By attribute."""


STREET, GEMV = "ns3::StreetPropagationLossModel", "ns3::GemvPropagationLossModel"
_NO_RANGES: Attributes = dict.fromkeys(("LosRange", "NlosvRange", "NlosbRange"), 1e7)
MODELS = {
    "street": Model(
        STREET,
        {"Shadowing": False, "MaxLoss": 300, "MastClutterLoss": 0},
        {
            "RoofShare": Prior(0.55, 0.2, 0, 1),
            "RoofDoubt": Prior(0.7, 0.3, 0, 1),
            "MastMapShare": Prior(0.7, 0.3, 0, 1),
            "MastExponent": Prior(3, 1, 0.5, 8),
            "CornerLoss": Prior(20, 5, 5, 50),
            "FoliageShare": Prior(1, 0.5, 0, 3),
        },
    ),
    "gemv": Model(GEMV, {"SmallScale": False} | _NO_RANGES, {}),
    "log-distance": Model(
        "ns3::LogDistancePropagationLossModel", {}, {"Exponent": Prior(3, 1, 0.5, 8)}
    ),
}
_SECTOR = {
    "beamwidth_deg": Prior(65, 15, 20, 300),
    "front_to_back_db": Prior(25, 5, 3, 45),
    "tilt_deg": Prior(6, 4, -10, 30),
    "vertical_beamwidth_deg": Prior(20, 8, 4, 120),
}
_ALL_ROUND = {
    "tilt_deg": Prior(0, 4, -10, 30),
    "vertical_beamwidth_deg": Prior(40, 20, 4, 180),
}
_WEAKEST_DB = 300


def list_priors(model: Model, test: DriveTest) -> dict[str, Prior]:
    """Of what bears on this test."""
    priors = model.priors | (_SECTOR if test.cells.azimuth_deg.notna().any() else _ALL_ROUND)
    is_idle = {name: test.cells[name].notna().all() for name in ("beamwidth_deg", "tilt_deg")}
    is_idle["FoliageShare"] = all(obstacle.kind != "foliage" for obstacle in test.obstacles)
    return {name: prior for name, prior in priors.items() if not is_idle.get(name)}


def compute_losses(
    network: WorkerProcess[PathLossProbe],
    test: DriveTest,
    model: Model,
    shape: Shape,
    shifts_m: Shifts,
    bins: pd.DataFrame,
) -> Losses:
    """For some of the test's bins, in its order."""
    attributes = model.fixed | {name: shape[name] for name in model.priors if name in shape}
    found = []
    for name, of_cell in bins.groupby("cell", sort=False):
        cell = test.cells.loc[name]
        channel = Channel(
            frequency_hz=float(cell.freq_mhz * 1e6), loss_model=model.type_id, attributes=attributes
        )
        x_m, y_m, height_m = np.add([cell.x_m, cell.y_m, cell.height_m], shifts_m.get(cell.site, 0))
        site = Site([float(x_m), float(y_m), max(1.0, float(height_m))], _antenna(cell, shape))
        places_m = np.insert(of_cell[["x_m", "y_m"]].to_numpy(), 2, test.receiver_height_m, axis=1)
        found.append(network.call(PathLossProbe.measure, channel, site, places_m))
    loss_db: Floats = np.concatenate([losses.loss_db for losses in found])
    link_class = np.concatenate([losses.link_class for losses in found])
    return Losses(np.nan_to_num(loss_db, nan=_WEAKEST_DB), link_class)


def _antenna(cell: pd.Series, shape: Shape) -> Antenna:
    """What the cells' file states is not fitted."""

    def stated_or_fitted(name: str) -> float:
        return float(shape[name] if math.isnan(cell[name]) else cell[name])

    is_sector = not math.isnan(cell.azimuth_deg)
    plain = Antenna(
        float(cell.azimuth_deg) if is_sector else 0.0,
        stated_or_fitted("tilt_deg"),
        stated_or_fitted("beamwidth_deg") if is_sector else 360.0,
        0.0,
        shape.get("front_to_back_db", 30.0),
    )
    narrowing = plain.vertical_beamwidth_deg / shape["vertical_beamwidth_deg"]
    return plain._replace(gain_dbi=10 * math.log10(narrowing))
