"""The cars of a generated motorway. All are there from the start, and none leaves."""

import math
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np

from cosim.maps.highway import EDGES
from cosim.scenario.map_keys import Highway

_CAR_M, _LEAST_GAP_M = 5, 2
_SPEED_SPREAD = 0.1
_HEADWAYS_S = (0.2, 1.0)


def write_highway_routes(keys: Highway, seed: int, until_s: float, file: Path) -> None:
    """Places are uniform at random, but for the gap that a driver keeps."""
    draw = np.random.default_rng(seed)
    loop_m = 2 * keys.length_m
    lanes = draw.permutation(keys.vehicles) % keys.lanes
    free_m = loop_m / math.ceil(keys.vehicles / keys.lanes) - _CAR_M - _LEAST_GAP_M
    # In dense traffic drivers follow more closely, or the road would jam.
    headway_s = float(np.clip(free_m / 2 / keys.speed_mps, *_HEADWAYS_S))
    gap_m = min(headway_s * keys.speed_mps, 0.9 * free_m)
    pitch_m = _CAR_M + _LEAST_GAP_M + gap_m
    places_m = np.zeros(keys.vehicles)
    for lane in range(keys.lanes):
        count = int((lanes == lane).sum())
        slack_m = np.sort(draw.uniform(0, loop_m - count * pitch_m, count))
        in_order_m = slack_m + pitch_m * np.arange(count) + draw.uniform(0, loop_m)
        places_m[lanes == lane] = draw.permutation(in_order_m % loop_m)
    factors = draw.normal(1, _SPEED_SPREAD, keys.vehicles).clip(0.6, 1.4)

    root = ET.Element("routes")
    body = {"length": str(_CAR_M), "width": "1.75", "height": "1.5", "minGap": str(_LEAST_GAP_M)}
    driver = {"tau": f"{headway_s:.2f}", "sigma": "0", "maxSpeed": "100", "lcKeepRight": "0"}
    ET.SubElement(root, "vType", {"id": "car", **body, **driver})
    laps = str(math.ceil(until_s * 1.4 * keys.speed_mps / loop_m) + 1)
    for edges in (EDGES, EDGES[::-1]):
        ET.SubElement(root, "route", id=edges[0], edges=" ".join(edges), repeat=laps)
    for number, (lane, place_m, factor) in enumerate(zip(lanes, places_m, factors, strict=True)):
        carriageway, along_m = divmod(place_m, keys.length_m)
        start = {
            "depart": "0",
            "departLane": str(lane),
            "departPos": f"{along_m:.2f}",
            "departSpeed": f"{min(factor * keys.speed_mps, gap_m / headway_s) - 0.01:.2f}",
            "speedFactor": f"{factor:.3f}",
            "insertionChecks": "none",
        }
        route = EDGES[int(carriageway)]
        ET.SubElement(root, "vehicle", start, id=f"car{number}", type="car", route=route)
    ET.indent(root)
    ET.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)
