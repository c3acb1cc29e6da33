"""`cosim coverage`: a radio map of each base station, and a picture of the best."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from cosim.base.arrays import Floats
from cosim.base.errors import InputError
from cosim.base.output_folders import claim_output, require_unused
from cosim.base.progress import Progress
from cosim.bridge.processes import WorkerGroup
from cosim.coverage.figure import draw_coverage
from cosim.coverage.grid import Grid, cover
from cosim.coverage.ray_tracer import DEPTH, RayTracer, require_ray_tracer
from cosim.maps.base_stations import list_azimuths_deg
from cosim.maps.city import City
from cosim.maps.radio_map import (
    FILE_NAME,
    RadioMap,
    describe_antennas,
    describe_obstacles,
    write_radio_map,
)
from cosim.network.loss_model import describe_carriers
from cosim.network.path_loss_probe import PathLossProbe, Site
from cosim.run.deployment import Deployment, prepare_deployment
from cosim.run.doctor import require_healthy
from cosim.scenario.keys import Scenario
from cosim.scenario.loading import LoadedScenario

_PLACES_AT_ONCE = 200_000


_USUAL_THRESHOLD_DBM = -80.0


class Settings(NamedTuple):
    """The command's options."""

    cell_m: float | None
    height_m: float
    rays: int | None
    """For each base station; None for the scenario's loss model."""


def map_coverage(loaded: LoadedScenario, settings: Settings, out: Path | None) -> None:
    # A run chains the extra losses on to a radio map, so they must not be in it.
    channel = loaded.scenario.channel.model_copy(update={"radio_map": None, "extra_loss": []})
    scenario = loaded.scenario.model_copy(update={"channel": channel})
    progress = Progress(shown=True)
    if out:
        require_unused(out)
    if settings.rays:
        require_ray_tracer(channel.frequency_hz)
    require_healthy()
    with loaded.named_in_errors():
        if scenario.base_stations == []:
            raise InputError("base_stations: there is none, and so no coverage. Give one.")
        deployment = prepare_deployment(scenario, progress)
    city, sites_m = deployment.city, deployment.base_stations_m
    for caution in _find_cautions(loaded.scenario, city, settings):
        progress.caution(caution)
    grid = cover(list(city.outline.bounds_m), settings.cell_m, settings.height_m, len(sites_m))
    antennas = scenario.antennas
    sites = [Site(place_m, antennas.get(n)) for n, place_m in enumerate(sites_m)]

    if settings.rays:
        source = f"Sionna RT, {settings.rays:,} rays to a depth of {DEPTH}"
        maps = _trace(scenario, deployment, grid, sites, settings.rays)
    else:
        source, maps = channel.loss_model, _probe(scenario, deployment, grid, sites)
    losses_db = []
    with progress.stage("Mapping the coverage", len(sites)) as advance:
        for loss_db in maps:
            losses_db.append(loss_db.astype(np.float32).reshape(grid.rows, grid.columns))
            advance(1)
    origin_m = np.array([grid.west_m, grid.south_m])
    radio_map = RadioMap(
        np.array(losses_db),
        origin_m,
        grid.cell_m,
        np.array(sites_m),
        channel.frequency_hz,
        describe_antennas(scenario, len(sites)),
        describe_obstacles(city.obstacles_file),
    )

    folder = claim_output(out, f"{loaded.file.stem}-coverage")
    write_radio_map(folder / FILE_NAME, radio_map, height_m=grid.height_m, source=source)
    power_dbm = scenario.network.base_station_power_dbm
    azimuths_deg = list_azimuths_deg(scenario, sites_m)
    draw_coverage(radio_map, power_dbm, city, azimuths_deg, source, folder / "coverage.png")
    lanes_dbm = power_dbm - _sample_lanes_db(radio_map, city)
    threshold_dbm = getattr(scenario.controller, "rss_threshold_dbm", _USUAL_THRESHOLD_DBM)
    print(
        f"Of the lanes' length, {np.mean(lanes_dbm > threshold_dbm):.1%} is above "
        f"{threshold_dbm:g} dBm on average, and {np.isnan(lanes_dbm).mean():.1%} has no signal.\n"
        f"Picture: {folder / 'coverage.png'}\n"
        f"Radio map, in cells of {grid.cell_m:g} m, for channel.radio_map: {folder / FILE_NAME}"
    )


def _find_cautions(scenario: Scenario, city: City, settings: Settings) -> Iterator[str]:
    channel = scenario.channel
    if channel.radio_map:
        yield "channel.radio_map is left out, since this makes a new one."
    if channel.extra_loss:
        yield "channel.extra_loss is left out. A run adds it to the radio map's losses."
    if settings.rays:
        yield "a cell that no ray reaches has no signal. More --rays fill more of the weak ones."
    if settings.rays and city.contents["foliage outlines"]:
        yield "the ray tracer leaves out the map's foliage."
    if not settings.rays and not channel.declared.module:
        yield f"{channel.loss_model} does not tell its mean: any random term is drawn once a cell."


def _probe(
    scenario: Scenario, deployment: Deployment, grid: Grid, sites: list[Site]
) -> Iterator[Floats]:
    centres_m, channel = grid.list_centres_m(), describe_carriers(scenario)[0]
    parts = np.array_split(centres_m, math.ceil(len(centres_m) / _PLACES_AT_ONCE))
    with WorkerGroup(patience_s=math.inf) as workers:
        network = workers.start("network", PathLossProbe)
        network.call(
            PathLossProbe.open, scenario, deployment.city.obstacles_file, deployment.modules
        )
        for site in sites:
            yield np.concatenate(
                [network.call(PathLossProbe.measure, channel, site, part).loss_db for part in parts]
            )


def _trace(
    scenario: Scenario, deployment: Deployment, grid: Grid, sites: list[Site], rays: int
) -> Iterator[Floats]:
    with WorkerGroup(patience_s=math.inf) as workers:
        tracer = workers.start("ray-tracer", RayTracer)
        obstacles = deployment.city.obstacles_file
        tracer.call(RayTracer.open, obstacles, grid, scenario.channel.frequency_hz)
        for site in sites:
            yield tracer.call(RayTracer.trace, site, rays, scenario.seed)


def _sample_lanes_db(radio_map: RadioMap, city: City) -> Floats:
    """The least loss, at even steps along every lane."""
    lanes = shapely.MultiLineString(city.lanes_m)
    steps_m = np.linspace(0, lanes.length, 5000)
    points_m = shapely.get_coordinates(shapely.line_interpolate_point(lanes, steps_m))
    _, rows, columns = radio_map.loss_db.shape
    cells = ((points_m - radio_map.origin_m) // radio_map.cell_m).astype(int)
    column, row = cells.clip(0, [columns - 1, rows - 1]).T
    return np.asarray(np.fmin.reduce(radio_map.loss_db[:, row, column]))
