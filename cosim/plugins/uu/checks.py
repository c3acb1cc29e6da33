"""Uu against the arithmetic of its TDD pattern and its block sizes."""

import itertools

import numpy as np

from cosim.plugins.uu.block_checks import block_bits
from cosim.validation.check import Check, Curve, Findings, against_own_source
from cosim.validation.lab import Lab, LabProcess

_SLOT_MS = 0.5
_GRANT_DELAY_SLOTS = 4
_PRBS, _BEST_MCS, _DMRS_PER_PRB = 51, 28, 12
_DATA_SYMBOLS = {"D": 13, "S": 9, "U": 13}


def round_trip_ms(pattern: str, request_period_slots: int, sent_ms: float) -> float:
    """Request, a small grant with the buffer's report, the rest, one slot to schedule, downlink.
    A slot is decoded at symbol 13.
    """

    def first(letters: str, slot: int) -> int:
        return next(s for s in itertools.count(slot) if pattern[s % len(pattern)] in letters)

    occasions = (first("U", start) for start in itertools.count(0, request_period_slots))
    request = next(slot for slot in occasions if slot * _SLOT_MS > sent_ms)
    report = first("U", request + _GRANT_DELAY_SLOTS)
    uplink = first("U", report + _GRANT_DELAY_SLOTS)
    downlink = first("DS", uplink + 2)
    return (downlink + 13 / 14) * _SLOT_MS - sent_ms


def check_round_trips(lab: LabProcess) -> Findings:
    group = "Uu round trip, ms"
    checks, curves = [], []
    phases_ms = (0.05 + 0.1 * np.arange(100)).tolist()
    times_ms = [50 * number + phase_ms for number, phase_ms in enumerate(phases_ms)]
    for pattern, period in (("DDDSU", 10), ("DDDSU", 20), ("DDDDDDDSUU", 10)):
        ours = lab.call(Lab.round_trips_ms, pattern=pattern, period_slots=period, times_ms=times_ms)
        expected = [round_trip_ms(pattern, period, time_ms) for time_ms in times_ms]
        name = f"{pattern}, request every {period * _SLOT_MS:g} ms"
        checks.append(Check(group, name, float(np.mean(ours)), float(np.mean(expected)), 0.001))
        worst_ms = float(np.abs(np.subtract(ours, expected)).max())
        checks.append(Check(group, "  greatest difference of one packet", worst_ms, 0, 0.001))
        curves.append(Curve("round_trip", name, phases_ms, ours, phases_ms[::7], expected[::7]))
    return Findings(checks, curves)


@against_own_source
def check_saturation(lab: LabProcess) -> Findings:
    checks = []
    for name, letters in (("downlink", "DDDS"), ("uplink", "U")):
        bits = sum(
            block_bits(lab, "uu", _BEST_MCS, _PRBS, _DATA_SYMBOLS[letter], _DMRS_PER_PRB)
            for letter in letters
        )
        expected_mbps = bits / (len("DDDSU") * _SLOT_MS) / 1000
        for terminals in (1, 8):
            rates_bps = lab.call(Lab.saturation_bps, uplink=name == "uplink", terminals=terminals)
            case = f"{name}, {terminals} terminal{'s' * (terminals > 1)}"
            # Subheaders take about 0.3 %.
            figures = sum(rates_bps) / 1e6, expected_mbps, 0.01 * expected_mbps
            checks.append(Check("Saturated cell, Mb/s", case, *figures))
    return Findings(checks, [])
