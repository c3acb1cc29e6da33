"""802.11p on the shipped highway, against published curves and its congestion control's algebra."""

from collections.abc import Sequence

import numpy as np

from cosim.analysis.run import Run
from cosim.validation.check import Check, Curve, Findings
from cosim.validation.highway_runs import run_highways
from cosim.validation.references import IEEE_80211P_CURVES, Ieee80211pCurve

_DEVICE = "network.attributes.ns3::ItsG5NetDevice::"
_TOLERANCE = 0.05
_EXTRA_HEADER_BYTES = 38 - 30  # Our MAC and LLC, against the reference's


def set_up(reference: Ieee80211pCurve) -> dict[str, object]:
    """What the shipped scenario needs to be this run of the reference."""
    return {
        "warmup_s": 1,
        "duration_s": 2,
        "map.highway.vehicles_per_km": reference.vehicles_per_km,
        "channel.sidelink_frequency_hz": 5.89e9,
        # The reference draws the shadowing anew for each packet.
        "channel.attributes": {"Formula": "WinnerB1", "DecorrelationDistance": 0.01},
        "beacons.hz": reference.hz,
        "beacons.packet_bytes": reference.payload_bytes - _EXTRA_HEADER_BYTES,
        "network.v2v_radio": "802.11p",
        f"{_DEVICE}DataRate": reference.data_rate_mbps,
        f"{_DEVICE}Sensitivity": -85,
        f"{_DEVICE}FadingErrors": True,
        "trace.reception": {"range_m": 50 * len(reference.pdr), "margin_m": 500},
    }


def judge(reference: Ieee80211pCurve, run: Run) -> Findings:
    """The bin that is farthest from the reference, and the channel's load."""
    group = "802.11p on the highway"
    name = "{} per km, {} Mb/s, {} Hz, {} B".format(*reference)
    curve = run.prr_by_distance(bin_m=50)
    ours, middles_m = curve.prr.tolist(), (curve.distance_m - 25.0).tolist()
    worst = int(np.abs(np.subtract(ours, reference.pdr)).argmax())
    figures = ours[worst], reference.pdr[worst], _TOLERANCE
    cbr = run.summary["beacons"]["cbr"]
    checks = [
        # Its frame errors follow the reference's own curve.
        Check(group, f"{name}: worst PDR", *figures, independent=False),
        Check(group, f"{name}: CBR", cbr, reference.cbr, min(_TOLERANCE, 0.25 * reference.cbr)),
    ]
    return Findings(checks, [Curve("802.11p", name, middles_m, ours, middles_m, reference.pdr)])


def check_delivery(references: Sequence[Ieee80211pCurve] = IEEE_80211P_CURVES) -> Findings:
    with run_highways([set_up(reference) for reference in references]) as runs:
        parts = list(map(judge, references, runs))
    return Findings(
        [check for part in parts for check in part.checks],
        [curve for part in parts for curve in part.curves],
    )


def check_congestion_control(crowds: Sequence[int] = (25, 50)) -> Findings:
    """N stations that hear each other and always have more to send settle where the duty
    cycle δ of ETSI TS 102 687 stops changing: alpha δ = beta (0.68 − Nδ). The load is then Nδ,
    less the time in which frames overlap.
    """
    alpha, beta, target, road_km = 0.016, 0.0012, 0.68, 0.25
    variants = [
        {
            "warmup_s": 20,
            "duration_s": 6,
            "map.highway.length_m": 1000 * road_km,
            "map.highway.vehicles_per_km": crowd / road_km,
            "beacons": {"hz": 40, "packet_bytes": 2000, "congestion_control": True},
            "network.v2v_radio": "802.11p",
        }
        for crowd in crowds
    ]
    with run_highways(variants) as runs:
        ours = [run.summary["beacons"]["cbr"] for run in runs]
    expected = [target * crowd * beta / (alpha + crowd * beta) for crowd in crowds]
    checks = [
        Check("802.11p's congestion control", f"CBR of {crowd} stations", cbr, settled, 0.03)
        for crowd, cbr, settled in zip(crowds, ours, expected, strict=True)
    ]
    return Findings(checks, [])
