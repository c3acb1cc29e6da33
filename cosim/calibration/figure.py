"""Each model's residuals, on the map and against distance."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cosim.calibration.drive_test import DriveTest
from cosim.maps.drawing import COLOURS, draw_obstacles, draw_sites

_SHOWN_DB = 20
_LEAST_BINS_A_BAND = 10


def draw_residuals(test: DriveTest, residuals: pd.DataFrame, credit: str, file: Path) -> None:
    models = residuals.groupby("model", sort=False)
    figure = Figure((5.2 * len(models), 10), layout="constrained")
    panels = figure.subplots(2, len(models), sharey="row", height_ratios=(2, 1))
    sites_m = test.cells[["x_m", "y_m"]].to_numpy()
    shown_m = np.vstack([test.bins[["x_m", "y_m"]], sites_m])
    x_m, y_m = np.column_stack([shown_m.min(axis=0) - 40, shown_m.max(axis=0) + 40])
    azimuths_deg = [None if np.isnan(deg) else deg for deg in test.cells.azimuth_deg]
    for (model, rows), (on_map, by_distance) in zip(models, panels.T, strict=True):
        for kind in COLOURS:
            draw_obstacles(on_map, test.obstacles, kind)
        mixed = rows.sample(frac=1, random_state=0)  # Or the last cell would hide the others
        dots = on_map.scatter(
            mixed.x_m, mixed.y_m, 5, mixed.residual_db, cmap="RdBu", vmin=-_SHOWN_DB, vmax=_SHOWN_DB
        )
        draw_sites(on_map, sites_m, list(test.cells.index), azimuths_deg)
        rms_db = np.sqrt(np.mean(rows.residual_db**2))
        on_map.set(title=f"{model}: {rms_db:.1f} dB RMS", xlim=x_m, ylim=y_m)

        distance_m = rows.distance_m.clip(lower=1)
        by_distance.plot(distance_m, rows.residual_db, ".", color="0.7", markersize=1.5)
        bands = rows.groupby(np.floor(10 * np.log10(distance_m)))
        bands = bands.filter(lambda band: len(band) >= _LEAST_BINS_A_BAND).groupby(bands.ngroup())
        middle_m, mean_db = bands.distance_m.median(), bands.residual_db.mean()
        by_distance.errorbar(middle_m, mean_db, bands.residual_db.std(), label="Mean and σ")
        by_distance.axhline(0, color="k", linewidth=0.8)
        by_distance.set(xscale="log", xlabel="distance from the site (m)", ylim=(-35, 35))
    panels[1, 0].set_ylabel("measured less predicted (dB)")
    panels[1, 0].legend()
    figure.colorbar(dots, ax=panels[0], label="measured less predicted (dB)", extend="both")
    figure.suptitle(credit, size=10, parse_math=False)
    figure.savefig(file, dpi=110)
