"""Sidelink mode 2 against another simulator and against closed forms."""

from collections.abc import Mapping

import numpy as np

from cosim.validation import references
from cosim.validation.check import Check, Curve, Findings
from cosim.validation.lab import Lab, LabProcess

_BIN_ENDS_M = [50.0 * number for number in range(1, 21)]
_SEEDS = (1, 2)
_COMPARED_PER_KM = 100


def _highway(lab: LabProcess, per_km: int, sensing: bool) -> list[float]:
    duration_s = 6 if per_km >= 200 else 8  # As in the reference runs
    runs = [
        lab.call(Lab.highway, per_km=per_km, duration_s=duration_s, sensing=sensing, seed=seed)
        for seed in _SEEDS
    ]
    return list(map(float, np.mean(runs, axis=0)))


def check_highway(
    lab: LabProcess, reference: Mapping[int, Mapping[int, float]] = references.HIGHWAY_RECEPTION
) -> Findings:
    group = "Highway reception"
    checks, curves = [], []
    ours = {per_km: _highway(lab, per_km, sensing=True) for per_km in reference}
    for per_km, points in reference.items():
        for end_m, ratio in points.items():
            measured = ours[per_km][_BIN_ENDS_M.index(end_m)]
            checks.append(Check(group, f"{per_km} per km, to {end_m} m", measured, ratio, 0.05))
        quoted = list(map(float, points)), list(points.values())
        curves.append(Curve("highway", f"{per_km} per km", _BIN_ENDS_M, ours[per_km], *quoted))

    random = _highway(lab, _COMPARED_PER_KM, sensing=False)
    means = float(np.mean(ours[_COMPARED_PER_KM])), float(np.mean(random))
    checks.append(Check(group, "sensing against random selection", *means, "above"))
    curves.append(Curve("highway", f"{_COMPARED_PER_KM}, no sensing", _BIN_ENDS_M, random, [], []))
    return Findings(checks, curves)


def check_random_selection(lab: LabProcess) -> Findings:
    """A listener sends in the packet's slot with chance 1/S. If it does not, the packet is lost
    when any of the other N − 2 picks the same of the S × C resources.
    """
    group, slots, subchannels = "Random selection", 20, 5
    checks, crowds, measured, expected = [], [3, 10, 20, 40], [], []
    for terminals in crowds:
        setting = {"terminals": terminals, "slots": slots, "subchannels": subchannels}
        deaf, collided = lab.call(Lab.random_selection, **setting, rounds=60_000 // terminals)
        collision = (1 - 1 / slots) * (1 - (1 - 1 / (slots * subchannels)) ** (terminals - 2))
        # Each tolerance is three to four standard errors.
        checks.append(Check(group, f"half duplex, {terminals} terminals", deaf, 1 / slots, 0.004))
        figures = collided, collision, 0.002 + 0.02 * collision
        checks.append(Check(group, f"collision, {terminals} terminals", *figures))
        measured.append(collided)
        expected.append(collision)
    x = list(map(float, crowds))
    return Findings(checks, [Curve("collisions", "collided", x, measured, x, expected)])


def check_order(lab: LabProcess) -> Findings:
    first, second = (np.array(lab.call(Lab.duel, near_first=n, rounds=1000)) for n in (True, False))
    group = "Two packets, one resource"
    near_lost, far_lost = (first != 0).mean(axis=1).tolist()
    return Findings(
        [
            Check(group, "fates that change with the order", int((first != second).sum()), 0, 0),
            Check(group, "the far one lost (they meet in half)", far_lost, 0.5, 0.06),
            Check(group, "the near one lost, at the margin", near_lost, 0, "above"),
        ],
        [],
    )
