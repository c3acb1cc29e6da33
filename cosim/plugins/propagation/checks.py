"""Loss against the outputs of GEMV² and the 3GPP formulas."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from cosim.plugins.propagation.plugin import GEMV
from cosim.scenario.keys import Channel
from cosim.validation import references
from cosim.validation.check import Check, Curve, Findings, against_own_source
from cosim.validation.lab import Lab, LabProcess
from cosim.validation.references import GemvPoint, KnifeEdgePoint, ThreeGppPoint

_TOLERANCE_DB = 0.02
_PLOTTED_M = np.geomspace(10, 500, 150).tolist()
_CAR_ANTENNAS_M = (1.6, 1.6)
_GEMV_CASES = {"LOS": None, "NLOSb": "building", "NLOSf": "foliage"}


def _gemv_db(
    lab: LabProcess,
    frequency_ghz: float,
    distance_m: float,
    heights_m: Sequence[float],
    obstacle: str | None,
    obstacle_height_m: float = 50,
) -> float:
    # The reference functions have no range, and no random term.
    channel = Channel(
        loss_model=GEMV,
        frequency_hz=frequency_ghz * 1e9,
        attributes={"SmallScale": False, "NlosbRange": 1000, "LosRange": 1000},
    )
    return lab.call(Lab.street_loss_db, channel, distance_m, heights_m, obstacle, obstacle_height_m)


@against_own_source
def check_gemv(lab: LabProcess, points: Sequence[GemvPoint] = references.GEMV_POINTS) -> Findings:
    checks, curves = [], []
    for place, (name, obstacle) in enumerate(_GEMV_CASES.items()):
        shown = {}
        for ghz, distance_m, *rest in points:
            heights_m, expected_db = tuple(rest[:2]), rest[2 + place]
            ours_db = _gemv_db(lab, ghz, distance_m, heights_m, obstacle=obstacle)
            case = f"{name}, {distance_m:g} m, antennas {heights_m[0]:g} and {heights_m[1]:g} m"
            checks.append(Check("GEMV², dB", case, ours_db, expected_db, _TOLERANCE_DB))
            if (ghz, heights_m) == (4, _CAR_ANTENNAS_M):
                shown[distance_m] = expected_db
        line = [_gemv_db(lab, 4, d, _CAR_ANTENNAS_M, obstacle=obstacle) for d in _PLOTTED_M]
        curves.append(Curve("gemv", name, _PLOTTED_M, line, list(shown), list(shown.values())))
    return Findings(checks, curves)


@against_own_source
def check_knife_edges(
    lab: LabProcess, points: Sequence[KnifeEdgePoint] = references.KNIFE_EDGE_POINTS
) -> Findings:
    checks = []
    for point in points:
        ours_db = lab.call(
            Lab.knife_edge_db,
            frequency_hz=point.frequency_ghz * 1e9,
            start=(0, point.height_a_m),
            end=(point.distance_m, point.height_b_m),
            edges=point.edges_m,
        )
        checks.append(Check("Knife edges, dB", point.name, ours_db, point.excess_db, _TOLERANCE_DB))
    return Findings(checks, [])


@against_own_source
def check_heights(lab: LabProcess) -> Findings:
    """Each reference is GEMV²'s figure for what the ray should meet, 100 m long."""
    free_space_db = 84.489
    cases = [
        ("a car is behind a 1.9 m wall", 1.6, "building", 1.9, 102.489, _TOLERANCE_DB),
        ("a 5 m site sees over it", 5, "building", 1.9, 83.768, _TOLERANCE_DB),
        ("over a 1.5 m roof", 1.6, "truck", 1.5, free_space_db + 5.146, _TOLERANCE_DB),
        ("over a 2 m roof", 1.6, "truck", 2, free_space_db + 9.578, _TOLERANCE_DB),
        # The reference has the side edge at mid-link; the truck's corners are 4.5 m from there.
        ("round a 3 m truck", 1.6, "truck", 3, free_space_db + 14.138, 0.05),
    ]
    loss_db = partial(_gemv_db, lab, 4, 100)
    return Findings(
        [
            Check(
                "Heights, dB",
                name,
                loss_db((antenna_m, 1.6), obstacle=kind, obstacle_height_m=top_m),
                expected_db,
                tolerance_db,
            )
            for name, antenna_m, kind, top_m, expected_db, tolerance_db in cases
        ],
        [],
    )


def _three_gpp_db(lab: LabProcess, point: ThreeGppPoint) -> float:
    channel = Channel(
        loss_model=f"ns3::ThreeGpp{point.model}PropagationLossModel",
        frequency_hz=point.frequency_ghz * 1e9,
        attributes={"ShadowingEnabled": False},
    )
    return lab.call(
        Lab.street_loss_db,
        channel=channel,
        distance_m=point.distance_m,
        heights_m=(point.height_a_m, point.height_b_m),
        obstacle="building" if point.behind_building else None,
    )


@against_own_source
def check_three_gpp(
    lab: LabProcess, points: Sequence[ThreeGppPoint] = references.THREE_GPP_POINTS
) -> Findings:
    """The formulas are ns-3's own; the state comes from our geometry."""
    states = {False: "LOS", True: "NLOS"}
    checks = [
        Check(
            "TR 37.885 and 38.901, dB",
            f"{p.model} {states[p.behind_building]}, {p.distance_m:g} m, {p.frequency_ghz:g} GHz",
            _three_gpp_db(lab, p),
            p.loss_db,
            _TOLERANCE_DB,
        )
        for p in points
    ]
    curves, distances_m = [], np.geomspace(10, 500, 12).tolist()
    for blocked, state in states.items():
        shown = [p for p in points if p[:3] == ("V2vUrban", blocked, 4)]
        line = [_three_gpp_db(lab, shown[0]._replace(distance_m=d)) for d in distances_m]
        quoted = [p.distance_m for p in shown], [p.loss_db for p in shown]
        curves.append(Curve("three_gpp", state, distances_m, line, *quoted))
    return Findings(checks, curves)
