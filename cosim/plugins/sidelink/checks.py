"""Sidelink mode 2 against closed forms."""

import numpy as np

from cosim.validation.check import Check, Curve, Findings
from cosim.validation.lab import Lab, LabProcess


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
