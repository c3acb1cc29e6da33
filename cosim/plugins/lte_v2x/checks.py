"""Mode 4 on the shipped highway, against published curves of delivery and of its losses."""

import math
from collections.abc import Sequence

import numpy as np

from cosim.analysis.run import Run
from cosim.plugins.lte_v2x.references import BIN_M, MODE_4_CURVES, Mode4Curves
from cosim.validation.check import Check, Curve, Findings
from cosim.validation.highway_runs import run_highways

# By the subchannels. With two, more of our packets collide than theirs: see docs/models/lte-v2x.md.
_TOLERANCES = {4: 0.05, 2: 0.1}
_GROUP = "LTE-V2X mode 4 on the highway"
_PANEL = "LTE-V2X at {} per km, against Gonzalez-Martin et al."
_MAC_BYTES = 7  # The reference's blocks are as long as its packets
_POOLS = {4: (12, 10, 9), 2: (25, 12, 7)}  # By the subchannels: PRBs of each and of data; the MCS
_NOISE_FIGURE_DB = 9.46  # −95 dBm in 50 PRBs


def set_up(reference: Mode4Curves) -> dict[str, object]:
    """What the shipped scenario needs to be this run of the reference, with its receiver."""
    prbs, data_prbs, mcs = _POOLS[reference.subchannels]
    of_pool: dict[str, float] = {"Subchannels": reference.subchannels, "SubchannelPrbs": prbs}
    of_pool |= {"Sensitivity": -90.5, "FadingErrors": True, "InBandEmission": False}
    return {
        "warmup_s": 3,
        "duration_s": 900 // reference.vehicles_per_km,  # About as many selections in each
        "map.highway.length_m": 2400,
        "map.highway.vehicles_per_km": reference.vehicles_per_km,
        "channel.sidelink_frequency_hz": 5.91e9,
        # The reference draws the shadowing anew for each packet.
        "channel.attributes": {
            "Formula": "WinnerB1",
            "EffectiveHeight": 1.5,
            "DecorrelationDistance": 0.01,
        },
        "beacons": {"hz": reference.hz, "packet_bytes": 190 - _MAC_BYTES},
        "network.v2v_radio": "lte-v2x",
        "network.vehicle_power_dbm": reference.power_dbm,
        "network.attributes": {
            **{f"ns3::LteV2xChannel::{name}": value for name, value in of_pool.items()},
            "ns3::LteV2xNetDevice::Mcs": mcs,
            # The reference has the noise of the data's PRBs alone, and we of the subchannel.
            "ns3::SlotNetDevice::NoiseFigure": _NOISE_FIGURE_DB + 10 * math.log10(data_prbs / prbs),
        },
        "trace.reception": {"range_m": BIN_M * len(reference.pdr), "margin_m": 800},
    }


def judge(reference: Mode4Curves, run: Run) -> Findings:
    """Of the delivery and of each cause of loss, the bin that is farthest from the reference."""
    name = "{} per km, {} Hz, {} dBm, {} subchannels".format(*reference)
    curve = run.prr_by_distance(bin_m=BIN_M)
    shares, tolerance = curve.div(curve.expected, axis=0), _TOLERANCES[reference.subchannels]
    deaf = reference.hz / 1000
    compared = [
        (f"{name}: worst PDR", curve.prr, reference.pdr, tolerance),
        ("  lost to a weak signal", shares.weak_signal, reference.weak_signal, 0.02),
        ("  lost to collisions", shares.collision, reference.collision, tolerance),
        ("  lost to half duplex", shares.half_duplex, [deaf] * len(curve), 0.75 * deaf),
    ]
    checks = []
    for title, ours, theirs, tolerance in compared:
        worst = int(np.abs(ours - theirs).argmax())
        is_independent = theirs is not reference.weak_signal  # We are given its receiver
        figures = float(ours.iloc[worst]), theirs[worst], tolerance
        checks.append(Check(_GROUP, title, *figures, is_independent))
    middles_m = (curve.distance_m - BIN_M / 2).tolist()
    panel, label = _PANEL.format(reference.vehicles_per_km), name.partition(", ")[2]
    drawn = Curve(panel, label, middles_m, curve.prr.tolist(), middles_m, reference.pdr)
    return Findings(checks, [drawn])


def check_delivery(references: Sequence[Mode4Curves] = MODE_4_CURVES) -> Findings:
    with run_highways([set_up(reference) for reference in references]) as runs:
        parts = list(map(judge, references, runs))
    return Findings(
        [check for part in parts for check in part.checks],
        [curve for part in parts for curve in part.curves],
    )
