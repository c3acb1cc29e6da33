"""802.11p on the shipped highway, against published curves and its congestion control's algebra."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from cosim.analysis.run import Run
from cosim.validation.check import Check, Curve, Findings
from cosim.validation.highway_runs import run_highways
from cosim.validation.references import IEEE_80211P_CURVES, Ieee80211pCurve

_TOLERANCE = 0.05
_MAC_BYTES = 38  # The reference's frames are as long as its packets
_BIN_M, _MARGIN_M = 50, 500
_OVERLAPS_FROM_CBR = 0.25  # Below it, both definitions of the CBR give much the same
_SURE_FROM_SINR_DB = {6: 6, 18: 15}  # Of ns-3's curves, by the data rate
# Its receiver: the weakest frame that it hears, and its frame errors with fading, by Eb/N0.
_SENSITIVITY_DBM = -85
_PER_BIT_DB, _FRAME_ERRORS = (
    [5, 10, 15, 20, 25, 30, 35],
    [1, 0.4, 0.015, 0.004, 0.003, 0.002, 0.001],
)


def set_up(reference: Ieee80211pCurve) -> dict[str, object]:
    """What the shipped scenario needs to be this run of the reference. Of the radio, only the data
    rate is set.
    """
    return {
        "warmup_s": 1,
        "duration_s": 2,
        "map.highway.vehicles_per_km": reference.vehicles_per_km,
        # The reference draws the shadowing anew for each packet.
        "channel.attributes": {"Formula": "WinnerB1", "DecorrelationDistance": 0.01},
        "beacons.hz": reference.hz,
        "beacons.packet_bytes": reference.payload_bytes - _MAC_BYTES,
        "network.v2v_radio": "802.11p",
        "network.attributes.ns3::ItsG5NetDevice::DataRate": reference.data_rate_mbps,
        "trace.reception": {
            "range_m": _BIN_M * len(reference.pdr),
            "margin_m": _MARGIN_M,
            "listed": "all",
        },
    }


def judge(reference: Ieee80211pCurve, run: Run) -> Findings:
    """The bin that is farthest from the reference, and the channel's load."""
    group = "802.11p on the highway"
    name = "{} per km, {} Mb/s, {} Hz, {} B".format(*reference)
    air_time_s = 40e-6 + 8e-6 * math.ceil(
        (22 + 8 * reference.payload_bytes) / (8 * reference.data_rate_mbps)
    )
    frames = _replay_locking(_read_frames(run), air_time_s)
    curve = run.prr_by_distance(bin_m=_BIN_M)
    factors = _compare_receivers(frames, reference.data_rate_mbps).reindex(curve.distance_m)
    ours = (curve.prr * factors.fillna(0).to_numpy()).tolist()
    middles_m = (curve.distance_m - _BIN_M / 2).tolist()
    worst = int(np.abs(np.subtract(ours, reference.pdr)).argmax())
    figures = ours[worst], reference.pdr[worst], _TOLERANCE
    locked_s = frames.groupby("rx").is_locked.sum().mean() * air_time_s
    loads = {"CBR, as they define it": locked_s / run.scenario["duration_s"]}
    if reference.cbr < _OVERLAPS_FROM_CBR:
        loads["CBR"] = run.summary["beacons"]["cbr"]
    tolerance = min(_TOLERANCE, reference.cbr / 5)
    checks = [Check(group, f"{name}: worst PDR", *figures, independent=False)]
    checks += [Check(group, f"  {n}", cbr, reference.cbr, tolerance) for n, cbr in loads.items()]
    return Findings(checks, [Curve("802.11p", name, middles_m, ours, middles_m, reference.pdr)])


def _read_frames(run: Run) -> pd.DataFrame:
    """For the radios within the margins: a row for each frame that one got, with `distance_m`, and
    for each that it sent.
    """
    frames = run.read("packets").dropna(subset="rx").astype({"tx": str, "rx": str})
    tracks = run.vehicles.astype({"vehicle": str}).groupby("vehicle")
    places_m = np.zeros((2, len(frames)), complex)
    for end, of_end_m in zip(("tx", "rx"), places_m, strict=True):
        for vehicle, rows in frames.groupby(end).indices.items():
            track, times_s = tracks.get_group(vehicle), frames.time_s.to_numpy()[rows]
            of_end_m[rows] = np.interp(times_s, track.time_s, track.x_m + 1j * track.y_m)
    sent = frames.drop_duplicates("frame")
    own = pd.DataFrame({"rx": sent.tx, "time_s": sent.time_s, "rss_dbm": math.inf})
    frames = pd.concat([frames.assign(distance_m=abs(places_m[0] - places_m[1])), own])
    far_end_m = run.scenario["map"]["highway"]["length_m"] - _MARGIN_M
    is_inner = tracks.x_m.mean().between(_MARGIN_M, far_end_m)
    return frames[frames.rx.map(is_inner)].sort_values("time_s", ignore_index=True)


def _replay_locking(frames: pd.DataFrame, air_time_s: float) -> pd.DataFrame:
    """Adds `is_locked`, as the reference's radio would be. That is idle again when such a frame
    ends, even if another has begun meanwhile.
    """
    is_locked = np.zeros(len(frames), bool)
    for _, starts_s in frames[frames.rss_dbm >= _SENSITIVITY_DBM].groupby("rx").time_s:
        idle_from_s = -math.inf
        for row, start_s in starts_s.items():
            if start_s >= idle_from_s:
                is_locked[row], idle_from_s = True, start_s + air_time_s
    return frames.assign(is_locked=is_locked)


def _compare_receivers(frames: pd.DataFrame, data_rate_mbps: int) -> pd.Series:
    """By the end of each bin: how many frames the reference's receiver would decode, for each that
    ours did. No access to the channel depends on that. A frame that we lost counts for it only if
    it was under our own error curve.
    """
    is_decoded = frames.outcome == "delivered"
    is_under_curve = frames.is_locked & (frames.sinr_db < _SURE_FROM_SINR_DB[data_rate_mbps])
    is_tried = (is_decoded | is_under_curve) & (frames.outcome != "half_duplex")
    per_bit_db = frames.sinr_db + 10 * math.log10(10 / data_rate_mbps)
    chance = 1 - np.interp(per_bit_db, _PER_BIT_DB, _FRAME_ERRORS)
    theirs = (is_tried & (frames.rss_dbm >= _SENSITIVITY_DBM)) * chance
    ends_m = (frames.distance_m // _BIN_M + 1) * _BIN_M
    return theirs.groupby(ends_m).sum() / is_decoded.groupby(ends_m).sum()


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
            "channel.attributes.Formula": "Tr37885Los",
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
