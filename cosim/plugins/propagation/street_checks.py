"""The street model against the published fits to measurements."""

import math
from collections.abc import Sequence

import numpy as np

from cosim.plugins.propagation.plugin import STREET
from cosim.scenario.keys import Channel
from cosim.validation.check import Check, Curve, Findings, against_own_source
from cosim.validation.lab import Lab, LabProcess

CORNERS_M = [(30, 30), (30, 60), (60, 60), (30, 100), (100, 100), (30, 200), (150, 150), (200, 200)]

_FREQUENCY_GHZ = 5.9
_WAVELENGTH_M = 0.299792458 / _FREQUENCY_GHZ
_ANTENNA_M = 1.5
_STREET_M = 20
_BEYOND_BAND_DB = 3
_FOUR_BLOCKS = [[10 * x, 10 * y, 400 * x, 400 * y, 20] for x in (-1, 1) for y in (-1, 1)]
_ROWS_OF_HOUSES = [[30 + 50 * row, -900, 60 + 50 * row, 900, 10] for row in range(20)]


def mangel_db(first_m: float, second_m: float) -> float:
    """Mangel, Klemp and Hartenstein's VirtualSource11p (2011), urban, from mid-street."""
    beyond = max(1, second_m / (4 * _ANTENNA_M**2 / _WAVELENGTH_M))
    of_streets = first_m**0.957 / (_STREET_M / 2 * _STREET_M) ** 0.81
    return 3.75 + 26.9 * math.log10(of_streets * 4 * math.pi * second_m / _WAVELENGTH_M * beyond)


def p1411_db(first_m: float, second_m: float) -> float:
    """ITU-R P.1411, 4.1.3.2, urban, with a road height of 0.23 m."""
    beyond = max(1, first_m / (4 * (_ANTENNA_M - 0.23) ** 2 / _WAVELENGTH_M))
    straight_db = 20 * math.log10(4 * math.pi * first_m / _WAVELENGTH_M * beyond)
    if (depth_m := second_m - _STREET_M / 2) <= 31:
        return straight_db + 20 * math.log(max(1, depth_m), 31)
    return straight_db + 20 + 60 * math.log10((first_m + second_m) / (first_m + _STREET_M / 2 + 30))


def _site_general_db(distance_m: float, alpha: float, beta: float, gamma: float) -> float:
    """ITU-R P.1411, 4.1.1 and 4.2.1."""
    return 10 * alpha * math.log10(distance_m) + beta + 10 * gamma * math.log10(_FREQUENCY_GHZ)


def _ours_db(
    lab: LabProcess,
    blocks: Sequence[Sequence[float]],
    links: Sequence[Sequence[float]],
    loss_model: str,
    height_m: float = _ANTENNA_M,
) -> list[float]:
    """Each link is x and y of one end, and of the other."""
    ends_m = np.insert(np.reshape(links, (-1, 2, 2)).astype(float), 2, [height_m, _ANTENNA_M], 2)
    channel = Channel(loss_model=loss_model, frequency_hz=_FREQUENCY_GHZ * 1e9)
    return lab.call(Lab.mean_losses_db, channel, np.array(blocks, float), ends_m)


@against_own_source
def check_corners(lab: LabProcess, loss_model: str = STREET) -> Findings:
    """Each reference is the middle of the band between the two fits."""
    links = [(-first_m, 0, 0, second_m) for first_m, second_m in CORNERS_M]
    checks = []
    for legs_m, ours_db in zip(
        CORNERS_M, _ours_db(lab, _FOUR_BLOCKS, links, loss_model), strict=True
    ):
        low_db, high_db = sorted([mangel_db(*legs_m), p1411_db(*legs_m)])
        name = "{} and {} m from the corner".format(*legs_m)
        band_db = round((low_db + high_db) / 2, 2), (high_db - low_db) / 2 + _BEYOND_BAND_DB
        checks.append(Check("Street: P.1411 and Mangel, dB", name, ours_db, *band_db))

    curves, plotted_m = [], np.arange(0, 200.1, 0.25).tolist()
    for first_m in (30, 100):
        line = _ours_db(lab, _FOUR_BLOCKS, [(-first_m, 0, 0, y) for y in plotted_m], loss_model)
        name = f"steepest 25 cm of a turn, seen from {first_m} m"
        checks.append(Check("Street: no jump, dB", name, float(np.abs(np.diff(line)).max()), 0, 2))
        marks_m = [30.0, 60.0, 100.0, 150.0, 200.0]
        marks_db = [fit(first_m, y) for fit in (mangel_db, p1411_db) for y in marks_m]
        curves.append(Curve("corner", f"from {first_m} m", plotted_m, line, 2 * marks_m, marks_db))
    return Findings(checks, curves)


@against_own_source
def check_distances(lab: LabProcess) -> Findings:
    """Each tolerance is the spread of P.1411's own measurements."""
    cases = [
        ("along a street", _FOUR_BLOCKS, _ANTENNA_M, (2.12, 29.2, 2.11), 5.06, [20.0, 120, 620]),
        ("over roofs from 24 m", _ROWS_OF_HOUSES, 24, (4.39, -6.27, 2.3), 6.89, [270.0, 420, 620]),
    ]
    checks, curves, plotted_m = [], [], np.arange(20.0, 1000, 50).tolist()
    for name, blocks, height_m, fit, sigma_db, distances_m in cases:
        line = _ours_db(lab, blocks, [(0, 0, x, 0) for x in plotted_m], STREET, height_m)
        marks_db = [_site_general_db(distance_m, *fit) for distance_m in distances_m]
        for distance_m, mark_db in zip(distances_m, marks_db, strict=True):
            figures_db = line[plotted_m.index(distance_m)], mark_db, sigma_db
            checks.append(Check("Street: P.1411, dB", f"{name}, {distance_m:g} m", *figures_db))
        curves.append(Curve("street", name, plotted_m, line, distances_m, marks_db))
    return Findings(checks, curves)
