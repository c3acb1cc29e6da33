"""The map of a scenario, from whichever source, built once."""

import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from cosim.base import code_hashes, installed
from cosim.base.cache import cached
from cosim.base.formats import read_versioned_json
from cosim.base.hashing import hash_file
from cosim.base.progress import Progress
from cosim.base.writing import write_json
from cosim.maps import midtown, osm_file, overpass, sumo_files
from cosim.maps.frame import BoundingBox, Frame
from cosim.maps.obstacles import Obstacle, write_obstacles
from cosim.maps.osm_obstacles import read_osm_obstacles
from cosim.maps.osm_roads import write_net
from cosim.maps.screening import require_small_area, screen_file
from cosim.maps.sumo_polygons import read_polygons
from cosim.scenario.keys import Grid, Map

_NET, _OBSTACLES, _CONTENTS = "city.net.xml", "obstacles.json", "contents.json"
_CREDIT = "© OpenStreetMap contributors"


@dataclass(frozen=True)
class City:
    """A map that is ready: SUMO's net, and the obstacles in the cache."""

    origin: str
    """Where the map comes from, in words."""
    folder: Path
    net: Path
    input_hashes: dict[str, str]
    from_openstreetmap: bool
    sumo_config: Path | None = None
    """Set when the map brings its own traffic."""
    download: Path | None = None

    @property
    def obstacles_file(self) -> Path:
        """For `read_obstacles`."""
        return self.folder / _OBSTACLES

    @cached_property
    def hashes(self) -> dict[str, str]:
        """Of the net and the obstacles, whatever they were made from."""
        return {"net": hash_file(self.net), "obstacles": hash_file(self.obstacles_file)}

    @cached_property
    def outline(self) -> sumo_files.NetOutline:
        """The net's frame, bounds and junctions."""
        return sumo_files.read_net_outline(self.net)

    @property
    def contents(self) -> dict[str, int]:
        """How many things were read, skipped or guessed, by their description."""
        stored = read_versioned_json(self.folder / _CONTENTS, 1, "a cached map")
        return dict(stored["counts"])

    @property
    def cautions(self) -> list[str]:
        """What would surprise the user of this map."""
        if self.contents["buildings"]:
            return []
        return ["the map has no buildings, so only vehicles and foliage block a link."]

    def describe(self) -> str:
        """Its origin and contents, in a line."""
        counts = "; ".join(f"{count} {what}" for what, count in self.contents.items())
        return f"Map: {self.origin}. {counts}."


def prepare_city(keys: Map, progress: Progress) -> City:
    if keys.sumo_config:
        return _from_sumo_config(Path(keys.sumo_config))
    if keys.osm:
        box = BoundingBox(*keys.bbox) if keys.bbox else None
        return _from_osm(Path(keys.osm), box, f"{Path(keys.osm).name}, {_CREDIT}")
    if keys.bbox:
        box = BoundingBox(*keys.bbox)
        osm = overpass.download(box, keys.overpass_url, progress)
        return replace(_from_osm(osm, box, f"downloaded from Overpass, {_CREDIT}"), download=osm)
    return _from_grid(keys.grid or Grid())


def _from_grid(grid: Grid) -> City:
    def build(folder: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            osm = Path(scratch) / "midtown.osm"
            _convert(osm, midtown.write_midtown(grid, osm), folder)

    folder = cached("maps", _recipe(grid=grid.model_dump()), build)
    origin = f"a generated Midtown of {grid.width_m:.0f} × {grid.height_m:.0f} m, not a real place"
    return City(origin, folder, folder / _NET, {}, from_openstreetmap=False)


def _from_osm(osm: Path, box: BoundingBox | None, origin: str) -> City:
    def build(folder: Path) -> None:
        screen_file("map.osm", osm, is_xml=osm_file.format_of(osm) != "pbf")
        area = box or osm_file.read_bounds(osm)
        corners_m = Frame.with_origin(area.west, area.south).to_metres(np.reshape(area, (2, 2)))
        require_small_area("map.osm", osm, corners_m, "Give a part of it with map.bbox")
        _convert(osm, area, folder)

    with osm_file.reading(osm):
        hashes = {"osm": hash_file(osm)}
    folder = cached("maps", _recipe(**hashes, box=box), build)
    return City(origin, folder, folder / _NET, hashes, from_openstreetmap=True)


def _from_sumo_config(config: Path) -> City:
    inputs = sumo_files.read_inputs(config)
    files = [config, *inputs.all_files]
    hashes = {f"{place}:{file.name}": hash_file(file) for place, file in enumerate(files)}

    def build(folder: Path) -> None:
        for file in inputs.all_files:
            screen_file("map.sumo_config", file, is_xml=True)
        outline = sumo_files.read_net_outline(inputs.net)
        corners_m = np.reshape(outline.bounds_m, (2, 2))
        require_small_area("map.sumo_config", inputs.net, corners_m, "Cut it with netconvert")
        _store(folder, *read_polygons(inputs.additional, outline))

    folder = cached("maps", _recipe(files=hashes), build)
    credited = any(map(sumo_files.mentions_openstreetmap, [inputs.net, *inputs.additional]))
    return City(f"the SUMO scenario {config.name}", folder, inputs.net, hashes, credited, config)


def _recipe(**source: object) -> dict[str, object]:
    code = code_hashes.hash_python("cosim/maps")
    return {"code": code, "sumo": installed.versions()["eclipse-sumo"], **source}


def _convert(osm: Path, box: BoundingBox, folder: Path) -> None:
    frame = Frame.with_origin(box.west, box.south)
    skipped_roads = write_net(osm, box, frame, folder / _NET)
    obstacles, remarks = read_osm_obstacles(osm, box, frame)
    _store(folder, obstacles, remarks + skipped_roads)


def _store(folder: Path, obstacles: list[Obstacle], remarks: Counter[str]) -> None:
    write_obstacles(folder / _OBSTACLES, obstacles)
    kinds = Counter(obstacle.kind for obstacle in obstacles)
    counts = {"buildings": kinds["building"], "foliage outlines": kinds["foliage"], **remarks}
    write_json(folder / _CONTENTS, {"format_version": 1, "counts": counts})
