"""The outside figures that the checks quote. docs/models/validation.md has their sources."""

from typing import NamedTuple


class GemvPoint(NamedTuple):
    """Outputs of GEMV² 1.2 (Boban), with vertical antennas."""

    frequency_ghz: float
    distance_m: float
    height_a_m: float
    height_b_m: float
    two_ray_db: float
    nlosb_db: float
    deep_foliage_db: float


GEMV_POINTS = [
    GemvPoint(4, 50, 1.6, 1.6, 79.281, 93.759, 90.361),
    GemvPoint(4, 100, 1.6, 1.6, 85.740, 102.489, 98.489),
    GemvPoint(4, 200, 1.6, 1.6, 93.672, 111.219, 106.617),
    GemvPoint(4, 300, 1.6, 3.1, 100.576, 116.326, 111.371),
    GemvPoint(4, 10, 5, 1.6, 64.957, 74.178, 72.130),
    GemvPoint(4, 200, 5, 1.6, 88.298, 111.221, 106.619),
]


class KnifeEdgePoint(NamedTuple):
    """The excess loss of one way past vehicles in GEMV² 1.2."""

    name: str
    frequency_ghz: float
    distance_m: float
    height_a_m: float
    height_b_m: float
    edges_m: list[tuple[float, float]]
    """Distance from the first antenna, and height."""
    excess_db: float


KNIFE_EDGE_POINTS = [
    KnifeEdgePoint("a low car", 4, 100, 1.6, 1.6, [(50, 1.5)], 5.146),
    KnifeEdgePoint("a near truck", 4, 100, 1.6, 1.6, [(10, 3)], 20.576),
    KnifeEdgePoint("a truck before a site", 4, 100, 5, 1.6, [(90, 3)], 18.309),
    KnifeEdgePoint("round a side", 4, 100, 0, 0, [(50, 1)], 14.138),
    KnifeEdgePoint("a secondary edge", 4, 200, 1.6, 1.6, [(60, 3), (130, 2.2)], 19.935),
    KnifeEdgePoint("three edges", 4, 200, 1.6, 1.6, [(40, 2.6), (100, 3.2), (160, 2.6)], 31.627),
    # The original gives 0 dB here, because its search for the secondary edge finds an antenna.
    KnifeEdgePoint(
        "three low cars (formula)", 4, 200, 1.6, 1.6, [(50, 1.5), (100, 1.55), (150, 1.45)], 5.718
    ),
]


class ThreeGppPoint(NamedTuple):
    """At 5 GHz from ns-3.44's own test suite; at 4 GHz from the formulas of the reports."""

    model: str
    behind_building: bool
    frequency_ghz: float
    distance_m: float
    height_a_m: float
    height_b_m: float
    loss_db: float


THREE_GPP_POINTS = [
    ThreeGppPoint("V2vUrban", False, 5, 1000, 1.6, 1.6, 101.5913),
    ThreeGppPoint("V2vUrban", False, 4, 10, 1.6, 1.6, 66.4275),
    ThreeGppPoint("V2vUrban", False, 4, 100, 1.6, 1.6, 83.1275),
    ThreeGppPoint("V2vUrban", True, 5, 100, 1.6, 1.6, 110.0605),
    ThreeGppPoint("V2vUrban", True, 4, 50, 1.6, 1.6, 99.1980),
    ThreeGppPoint("V2vUrban", True, 4, 500, 1.6, 1.6, 129.1980),
    ThreeGppPoint("V2vHighway", False, 4, 100, 1.6, 1.6, 84.4412),
    ThreeGppPoint("UmiStreetCanyon", False, 4, 500, 10, 1.5, 107.1733),
    ThreeGppPoint("UmiStreetCanyon", True, 4, 100, 10, 1.5, 105.8791),
]


class BlockSize(NamedTuple):
    """From the TS 38.214 function of WiLabV2Xsim 6.2."""

    link: str
    mcs: int
    prbs: int
    data_symbols: int
    dmrs_per_prb: int
    bits: int


BLOCK_SIZES = [
    BlockSize("sidelink", 7, 10, 12, 18, 808),
    BlockSize("sidelink", 13, 20, 12, 18, 3904),
    BlockSize("sidelink", 13, 20, 9, 18, 2536),
    BlockSize("sidelink", 14, 50, 12, 18, 12552),
    BlockSize("sidelink", 2, 100, 12, 18, 4488),
    BlockSize("uu", 4, 24, 12, 12, 1928),
    BlockSize("uu", 28, 106, 13, 12, 83976),
]

SINR_AT_10_PERCENT_DB = {3: -2.78, 7: 1.39, 13: 6.06, 20: 11.70, 28: 19.53}
"""By MCS, from our runs of Sionna 2.2.0's LDPC decoder: 2000 bits in AWGN, 20 iterations."""

HIGHWAY_BAND_ENDS_M = [100, 300, 600, 1000]


class HighwayLosses(NamedTuple):
    """From WiLabV2Xsim 6.2."""

    vehicles_per_km: int
    in_band_emission: bool
    losses_by_seed: list[list[float]]
    """1 − PRR in each band of distance."""


HIGHWAY_LOSSES = [
    HighwayLosses(50, False, [[0.008, 0.0108, 0.0195, 0.0305], [0.0108, 0.0217, 0.0319, 0.0387]]),
    HighwayLosses(100, False, [[0.0148, 0.0388, 0.0625, 0.0752], [0.0121, 0.0301, 0.0477, 0.0617]]),
    HighwayLosses(200, False, [[0.0451, 0.1485, 0.2444, 0.2876], [0.0509, 0.1585, 0.2489, 0.2914]]),
    HighwayLosses(100, True, [[0.018, 0.0651, 0.1234, 0.1852]]),
]


class Ieee80211pCurve(NamedTuple):
    """Simulated by Sepulcre et al., IEEE Trans. Veh. Technol. 71, 2022, at 23 dBm."""

    vehicles_per_km: int
    data_rate_mbps: int
    hz: int
    payload_bytes: int
    cbr: float
    pdr: list[float]
    """In bins of 50 m, by Simpson's rule from their points."""


IEEE_80211P_CURVES = [
    Ieee80211pCurve(120, 6, 10, 190, 0.2, [0.968, 0.952, 0.91, 0.828, 0.664, 0.389, 0.148, 0.038]),
    Ieee80211pCurve(60, 6, 10, 190, 0.103, [0.981, 0.97, 0.946, 0.897, 0.758, 0.46, 0.181, 0.048]),
    Ieee80211pCurve(60, 6, 10, 500, 0.231, [0.962, 0.938, 0.885, 0.792, 0.626, 0.36, 0.137, 0.035]),
    Ieee80211pCurve(60, 18, 10, 500, 0.09, [0.983, 0.97, 0.93, 0.812, 0.566, 0.282, 0.098, 0.024]),
    Ieee80211pCurve(120, 6, 10, 500, 0.427, [0.927, 0.88, 0.777, 0.617, 0.424, 0.22, 0.077, 0.018]),
    Ieee80211pCurve(
        60, 6, 25, 500, 0.503, [0.894, 0.827, 0.695, 0.515, 0.329, 0.163, 0.057, 0.014]
    ),
]
