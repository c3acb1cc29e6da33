"""A picture of a scenario's map, as the simulators will have it."""

from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from shapely import get_coordinates, get_rings
from shapely.geometry.polygon import orient

from cosim.base.arrays import Floats
from cosim.base.stations import base_station_name
from cosim.maps.base_stations import Position
from cosim.maps.city import City
from cosim.maps.obstacles import Obstacle, read_obstacles


def draw_preview(
    city: City, base_stations_m: list[Position], vehicles_m: Floats, time_s: float, file: Path
) -> None:
    figure = Figure((9, 9), layout="compressed")
    axes = figure.subplots()
    obstacles = read_obstacles(city.obstacles_file)
    for kind, colour in (("foliage", "#b5d9a5"), ("building", "0.78")):
        patches = [_patch(obstacle) for obstacle in obstacles if obstacle.kind == kind]
        axes.add_collection(PatchCollection(patches, facecolor=colour, edgecolor="0.6", lw=0.2))
        axes.plot([], [], "s", color=colour, label=f"{kind.capitalize()} ({len(patches)})")
    axes.add_collection(LineCollection(city.lanes_m, colors="0.25", linewidths=0.4))
    label = f"Vehicle at {time_s:g} s ({len(vehicles_m)})"
    axes.plot(*vehicles_m.T, "o", color="#0072b2", markersize=2.5, label=label)
    masts_m = np.reshape(base_stations_m, (-1, 3))[:, :2]
    axes.plot(
        *masts_m.T, "^", color="#d55e00", markersize=9, label=f"Base station ({len(masts_m)})"
    )
    box = {"facecolor": "w", "edgecolor": "none", "pad": 1, "alpha": 0.8}
    for index, place_m in enumerate(masts_m):
        name = base_station_name(index)
        axes.annotate(name, place_m, (6, 6), textcoords="offset points", size=8, bbox=box)

    shown_m = np.vstack([np.reshape(city.outline.bounds_m, (2, 2)), masts_m])
    x_m, y_m = np.column_stack([shown_m.min(axis=0) - 60, shown_m.max(axis=0) + 60])
    axes.set(xlim=x_m, ylim=y_m, xlabel="x (m)", ylabel="y (m)", aspect=1)
    axes.ticklabel_format(style="plain", useOffset=False)
    lacks_credit = city.from_openstreetmap and "OpenStreetMap" not in city.origin
    credit = ", © OpenStreetMap contributors" if lacks_credit else ""
    axes.set_title(city.origin + credit, size=10, parse_math=False)
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(file, dpi=130, bbox_inches="tight")


def _patch(obstacle: Obstacle) -> PathPatch:
    rings = get_rings(orient(obstacle.polygon()))  # A courtyard runs the other way round
    return PathPatch(Outline.make_compound_path(*(Outline(get_coordinates(r)) for r in rings)))
