"""What every picture of a map shows."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from shapely import get_coordinates, get_rings
from shapely.geometry.polygon import orient

from cosim.base.arrays import Floats
from cosim.maps.obstacles import Kind, Obstacle

COLOURS: dict[Kind, str] = {"foliage": "#b5d9a5", "building": "0.78"}
SITE_COLOUR = "#d55e00"


def draw_obstacles(axes: Axes, obstacles: Sequence[Obstacle], kind: Kind) -> int:
    """Returns how many there are of that kind."""
    patches = [_patch(obstacle) for obstacle in obstacles if obstacle.kind == kind]
    axes.add_collection(PatchCollection(patches, facecolor=COLOURS[kind], edgecolor="0.6", lw=0.2))
    axes.set(xlabel="x (m)", ylabel="y (m)", aspect=1)
    axes.ticklabel_format(style="plain", useOffset=False)
    return len(patches)


def draw_sites(
    axes: Axes, sites_m: Floats, names: Sequence[str], azimuths_deg: Sequence[float | None]
) -> None:
    """With an arrow for each sector."""
    label = f"Base station ({len(sites_m)})"
    axes.plot(*sites_m[:, :2].T, "^", color=SITE_COLOUR, mec="k", markersize=9, label=label)
    at_place: dict[tuple[float, float], list[str]] = defaultdict(list)
    for (x_m, y_m), name, azimuth_deg in zip(sites_m[:, :2], names, azimuths_deg, strict=True):
        at_place[x_m, y_m].append(name)
        if azimuth_deg is not None:
            tip = 26 * np.sin(np.radians(azimuth_deg)), 26 * np.cos(np.radians(azimuth_deg))
            arrow = {"arrowstyle": "<-", "color": "k"}
            axes.annotate(
                "", (x_m, y_m), tip, textcoords="offset points", arrowprops=arrow, zorder=4
            )
    box = {"facecolor": "w", "edgecolor": "none", "pad": 1, "alpha": 0.8}
    for place_m, here in at_place.items():
        axes.annotate(
            ", ".join(here),
            place_m,
            (8, -12),
            textcoords="offset points",
            size=8,
            bbox=box,
            parse_math=False,
        )


def _patch(obstacle: Obstacle) -> PathPatch:
    rings = get_rings(orient(obstacle.polygon()))  # A courtyard runs the other way round
    return PathPatch(Outline.make_compound_path(*(Outline(get_coordinates(r)) for r in rings)))
