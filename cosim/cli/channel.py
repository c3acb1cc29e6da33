"""The commands that show a channel, and fit it."""

from pathlib import Path
from typing import Annotated

import typer

from cosim.base.errors import InputError
from cosim.scenario.cli_options import ScenarioArgument, SetOption, load, out_option

_USUAL_RAYS = 10_000_000


def coverage(
    scenario: ScenarioArgument,
    out: Annotated[Path | None, out_option("A new folder; by default under runs/.")] = None,
    ray_trace: Annotated[
        bool, typer.Option("--ray-trace", help="With Sionna RT in place of the loss model.")
    ] = False,
    rays: Annotated[
        int | None,
        typer.Option(min=1000, max=10**9, help="For each base station; by default 10 million."),
    ] = None,
    cell_m: Annotated[float | None, typer.Option(help="The side of a cell; by default 4.")] = None,
    height_m: Annotated[float, typer.Option(help="Of the receiver's antenna.")] = 1.6,
    assignments: SetOption = None,
) -> None:
    """Draw the best-server map, and write a radio map that a run can use."""
    from cosim.coverage.command import Settings, map_coverage

    if rays and not ray_trace:
        raise InputError("--rays is for the ray tracer. Give --ray-trace too.")
    settings = Settings(cell_m, height_m, (rays or _USUAL_RAYS) if ray_trace else None)
    map_coverage(load(scenario, assignments), settings, out)


def calibrate(
    measurements: Annotated[
        Path, typer.Option(metavar="CSV", help="cell, lat, lon, rsrp_dbm, and perhaps device.")
    ],
    cells: Annotated[
        Path,
        typer.Option(
            metavar="CSV", help="cell, lat, lon, height_m, freq_mhz; perhaps site, azimuth_deg."
        ),
    ],
    buildings: Annotated[Path, typer.Option(metavar="GEOJSON", help="Outlines with heights.")],
    foliage: Annotated[Path | None, typer.Option(metavar="GEOJSON", help="Woods.")] = None,
    height_m: Annotated[float, typer.Option(help="Of the receiver's antenna.")] = 1.5,
    out: Annotated[Path | None, out_option("A new folder; by default under runs/.")] = None,
) -> None:
    """Fit the street model to a drive test, and score it beside GEMV² and log-distance."""
    from cosim.calibration import command
    from cosim.calibration.drive_test import Files

    command.calibrate(Files(measurements, cells, buildings, foliage), height_m, out)
