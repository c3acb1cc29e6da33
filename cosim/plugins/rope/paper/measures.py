"""The two quantities of the paper's figures that no table holds."""

import numpy as np
import pandas as pd

from cosim.analysis.run import Run
from cosim.base.stations import base_station_name

CELL_M = 5

_RANGES_M = {
    "LOS": ("LosRange", 500),
    "NLOSv": ("NlosvRange", 400),
    "NLOSf": ("NlosbRange", 300),
    "NLOSb": ("NlosbRange", 300),
}


def direct_links(run: Run) -> pd.DataFrame:
    places = run.read("vehicles", ["time_s", "vehicle", "x_m", "y_m"])
    columns = ["time_s", "vehicle", "direct_dbm", "direct_station", "direct_class"]
    return places.merge(run.read("paths", columns))


def strength_by_cell(runs: list[Run]) -> pd.Series:
    """The mean of the direct links that have a signal; NaN where none has. By the cell's corner."""
    links = pd.concat(map(direct_links, runs))
    return links.groupby(
        [links.x_m // CELL_M * CELL_M, links.y_m // CELL_M * CELL_M]
    ).direct_dbm.mean()


def count_surrounding(run: Run) -> np.ndarray:
    """For each direct link, the other vehicles in GEMV²'s ellipse: its foci are the link's ends,
    and its major axis is the range of the link's class.
    """
    attributes = run.scenario["channel"]["attributes"]
    ranges_m = {name: attributes.get(*attribute) for name, attribute in _RANGES_M.items()}
    sites_m = {
        base_station_name(number): complex(x_m, y_m)
        for number, (x_m, y_m, _) in enumerate(run.manifest["base_stations_m"])
    }
    counts = [np.empty(0, int)]
    for _, rows in direct_links(run).groupby("time_s"):
        places_m = (rows.x_m + 1j * rows.y_m).to_numpy()
        linked = rows.direct_station.notna().to_numpy()
        ends_m = np.array([sites_m[name] for name in rows.direct_station[linked]], complex)
        ways_m = abs(places_m - places_m[linked, None]) + abs(places_m - ends_m[:, None])
        reach_m = np.array([ranges_m[name] for name in rows.direct_class[linked]], float)
        counts.append(np.maximum(0, (ways_m <= reach_m[:, None]).sum(axis=1) - 1))
    return np.concatenate(counts)
