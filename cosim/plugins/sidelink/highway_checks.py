"""Sidelink mode 2 on the shipped highway, against another simulator."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cosim.analysis.run import Run
from cosim.validation.check import Check, Curve, Findings
from cosim.validation.highway_runs import Overrides, run_highways
from cosim.validation.references import HIGHWAY_BAND_ENDS_M, HIGHWAY_LOSSES, HighwayLosses

SEEDS = (1, 2)
_STANDARD_ERRORS = 3
_BAND_EDGES_M = [0, *HIGHWAY_BAND_ENDS_M]
_COMPARED_PER_KM = 100
_REFERENCE_NEEDS_MORE_DB = 2.7  # It decodes from 8.7 dB, and we from 6.0
_ATTRIBUTES = "network.attributes.ns3::Sidelink"


def seed_spread() -> float:
    """The σ of √loss between the reference's seeds. On that scale, it hardly varies with the loss.

    Our own seeds are left out, so that an erratic radio cannot widen its tolerance.
    """
    repeated = [row.losses_by_seed for row in HIGHWAY_LOSSES if len(row.losses_by_seed) > 1]
    return math.sqrt(np.var(np.sqrt(repeated), axis=1, ddof=1).mean())


def judge(reference: HighwayLosses, losses: Sequence[float], seeds: int) -> list[Check]:
    """`losses` are the mean of so many seeds, in each band."""
    error = seed_spread() * math.sqrt(1 / seeds + 1 / len(reference.losses_by_seed))
    widest = 0.05 if reference.in_band_emission else 0.03
    expected = np.mean(reference.losses_by_seed, axis=0).tolist()
    return [
        Check(
            "NR on the highway, 1 − PRR",
            f"{_describe(reference)}, to {end_m} m",
            ours,
            theirs,
            # The same as a gap of so many standard errors between their square roots
            min(widest, _STANDARD_ERRORS * error * (math.sqrt(ours) + math.sqrt(theirs))),
            independent=not reference.in_band_emission,  # We have its emission mask
        )
        for end_m, ours, theirs in zip(HIGHWAY_BAND_ENDS_M, losses, expected, strict=True)
    ]


def set_up(reference: HighwayLosses, seed: int) -> dict[str, object]:
    """What the shipped scenario needs to be this run of the reference."""
    return {
        "seed": seed,
        "warmup_s": 2,
        "duration_s": 4 if reference.vehicles_per_km >= 200 else 6,
        "map.highway.vehicles_per_km": reference.vehicles_per_km,
        "trace.reception.margin_m": 0,
        "channel.sidelink_frequency_hz": 4e9,
        "channel.attributes.Formula": "Tr37885Los",
        "network.attributes.ns3::SlotChannel::ImplementationLoss": _REFERENCE_NEEDS_MORE_DB,
        f"{_ATTRIBUTES}Channel::InBandEmission": reference.in_band_emission,
    }


def losses_by_band(runs: Sequence[Run]) -> list[float]:
    """1 − PRR, over all these runs."""
    counts = pd.concat(run.prr_by_distance() for run in runs)
    bands = counts.groupby(pd.cut(counts.distance_m, _BAND_EDGES_M), observed=False)
    return list(map(float, 1 - bands.received.sum() / bands.expected.sum()))


def check_highway() -> Findings:
    compared = next(row for row in HIGHWAY_LOSSES if row.vehicles_per_km == _COMPARED_PER_KM)
    variants: list[Overrides] = [set_up(row, seed) for row in HIGHWAY_LOSSES for seed in SEEDS]
    variants.append(set_up(compared, SEEDS[0]) | {f"{_ATTRIBUTES}NetDevice::Sensing": False})
    with run_highways(variants) as runs:
        losses = [
            losses_by_band(runs[first : first + len(SEEDS)])
            for first in range(0, len(runs), len(SEEDS))
        ]
    random = losses.pop()

    middles_m = np.convolve(_BAND_EDGES_M, [0.5, 0.5], "valid").tolist()
    checks, curves = [], []
    for row, ours in zip(HIGHWAY_LOSSES, losses, strict=True):
        checks += judge(row, ours, len(SEEDS))
        theirs = np.mean(row.losses_by_seed, axis=0).tolist()
        curves.append(Curve("highway", _describe(row), middles_m, ours, middles_m, theirs))
    means = float(np.mean(random)), float(np.mean(losses[HIGHWAY_LOSSES.index(compared)]))
    checks.append(Check(checks[0].group, "random selection against sensing", *means, "above"))
    curves.append(Curve("highway", f"{_describe(compared)}, no sensing", middles_m, random, [], []))
    return Findings(checks, curves)


def _describe(reference: HighwayLosses) -> str:
    return f"{reference.vehicles_per_km} per km" + ", leakage" * reference.in_band_emission
