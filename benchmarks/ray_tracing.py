"""The street model and GEMV² against Sionna RT, from the base stations to the lanes.

python benchmarks/ray_tracing.py [KEY=VALUE]...     (for manhattan-osm, such as map.osm=FILE)
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from cosim.base.progress import Progress
from cosim.bridge.messages.network import LINK_CLASSES
from cosim.bridge.processes import WorkerGroup
from cosim.coverage.grid import Grid
from cosim.maps.obstacles import read_obstacles, write_obstacles
from cosim.maps.radio_map import RadioMap, read_radio_map
from cosim.network.path_loss_probe import PathLossProbe, Site
from cosim.plugins.propagation.plugin import GEMV, STREET
from cosim.run.deployment import prepare_deployment
from cosim.scenario.keys import Channel
from cosim.scenario.loading import load_scenario, parse_assignments

CHANNELS = {
    "street": Channel(loss_model=STREET, attributes={"MaxLoss": 300}),
    "gemv": Channel(loss_model=GEMV, attributes={"LosRange": 1e5, "NlosbRange": 1e5}),
}
BANDS_M = [0, 100, 200, 400, 1000]
USABLE_DB = 124  # -100 dBm from a base station
BEHIND_BUILDING = LINK_CLASSES.index("NLOSb")


def trace(scratch: Path, assignments: tuple[str, ...]) -> RadioMap:
    options = [part for assignment in assignments for part in ("--set", assignment)]
    command = ["coverage", "manhattan-osm", "--ray-trace", "--out", str(scratch / "traced")]
    subprocess.run([sys.executable, "-m", "cosim", *command, *options], check=True)
    return read_radio_map(scratch / "traced")


def list_links(scratch: Path, assignments: tuple[str, ...]) -> pd.DataFrame:
    """Without foliage, which the ray tracer does not have."""
    traced = trace(scratch, assignments)
    scenario = load_scenario("manhattan-osm", parse_assignments(list(assignments))).scenario
    city = prepare_deployment(scenario, Progress(shown=False)).city
    buildings = [each for each in read_obstacles(city.obstacles_file) if each.kind == "building"]
    write_obstacles(scratch / "buildings.json", buildings)
    _, rows, columns = traced.loss_db.shape
    west_m, south_m = traced.origin_m
    centres_m = Grid(west_m, south_m, traced.cell_m, columns, rows, 1.6).list_centres_m()
    lanes = shapely.MultiLineString(city.lanes_m).buffer(traced.cell_m / 2)
    on_lane = shapely.contains_xy(lanes, centres_m[:, 0], centres_m[:, 1])
    tables = []
    with WorkerGroup() as workers:
        network = workers.start("network", PathLossProbe)
        network.call(PathLossProbe.open, scenario, scratch / "buildings.json", None)
        for site_m, traced_db in zip(traced.base_stations_m, traced.loss_db, strict=True):
            table = pd.DataFrame({"traced": traced_db.ravel()[on_lane]})
            table["distance_m"] = np.hypot(*(centres_m[on_lane] - site_m)[:, :2].T)
            for name, channel in CHANNELS.items():
                site = Site(site_m.tolist(), None)
                table[name], classes = network.call(
                    PathLossProbe.measure, channel, site, centres_m[on_lane]
                )
                table["class"] = np.where(classes == BEHIND_BUILDING, "NLOSb", "LOS")
            tables.append(table)
    return pd.concat(tables)


def compare(links: pd.DataFrame) -> pd.Series:
    is_usable = links.traced < USABLE_DB
    figures = {"cells": len(links), "traced usable, %": 100 * is_usable.mean()}
    figures["no ray, %"] = 100 * links.traced.isna().mean()
    for name in CHANNELS:
        more_db = (links[name] - links.traced)[is_usable]
        figures |= {f"{name}: more loss": more_db.mean(), f"{name}: σ": more_db.std()}
        figures[f"{name} usable, %"] = 100 * (links[name] < USABLE_DB).mean()
    return pd.Series(figures)


def main(*assignments: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        links = list_links(Path(scratch), assignments)
    groups = links.groupby(["class", pd.cut(links.distance_m, BANDS_M)], observed=True)
    print(groups[["traced", *CHANNELS]].apply(compare).round(1).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
