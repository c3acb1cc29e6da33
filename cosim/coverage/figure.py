"""The best-server map."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cosim.base.stations import base_station_name
from cosim.maps.city import City
from cosim.maps.drawing import draw_obstacles, draw_sites
from cosim.maps.obstacles import read_obstacles
from cosim.maps.radio_map import RadioMap

_SHOWN_DBM = -120, -40


def draw_coverage(
    radio_map: RadioMap,
    power_dbm: float,
    city: City,
    azimuths_deg: list[float | None],
    source: str,
    file: Path,
) -> None:
    least_db = np.fmin.reduce(radio_map.loss_db)
    servers = np.nan_to_num(radio_map.loss_db, nan=np.inf).argmin(axis=0)
    names = [base_station_name(number) for number in range(len(radio_map.loss_db))]
    palette = colormaps["tab10" if len(names) <= 10 else "tab20"]
    colours = palette(servers % palette.N)
    colours[np.isnan(least_db)] = 0

    west_m, east_m, south_m, north_m = extent_m = radio_map.extent_m
    is_wide = east_m - west_m > 2 * (north_m - south_m)
    figure = Figure((14, 7.4), layout="compressed")
    strength, server = figure.subplots(*((2, 1) if is_wide else (1, 2)), sharex=True, sharey=True)
    image = strength.imshow(power_dbm - least_db, origin="lower", extent=extent_m, clim=_SHOWN_DBM)
    figure.colorbar(image, label="dBm; white is no signal", shrink=0.8, extend="both")
    server.imshow(colours, origin="lower", extent=extent_m, interpolation="nearest")
    if len(names) <= palette.N:
        keys = [Patch(color=palette(number), label=name) for number, name in enumerate(names)]
        server.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    obstacles = read_obstacles(city.obstacles_file)
    for axes, title in ((strength, "Mean strength of the best server"), (server, "Best server")):
        draw_obstacles(axes, obstacles, "building")
        draw_sites(axes, radio_map.base_stations_m, names, azimuths_deg)
        axes.set(title=title, xlim=(west_m, east_m), ylim=(south_m, north_m))
    title = f"{source}, {radio_map.frequency_hz / 1e9:g} GHz, {power_dbm:g} dBm\n{city.credit}"
    figure.suptitle(title, size=10, parse_math=False)
    figure.savefig(file, dpi=120, bbox_inches="tight")
