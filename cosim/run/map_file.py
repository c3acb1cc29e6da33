"""map.json: what a report draws, so that a run folder needs neither the cache nor the inputs."""

import json
from pathlib import Path

from cosim.maps.city import City
from cosim.maps.obstacles import read_obstacles
from cosim.results.folder import FORMAT_VERSION


def write_map_file(folder: Path, city: City) -> None:
    content = {
        "format_version": FORMAT_VERSION,
        "origin": city.origin,
        "from_openstreetmap": city.from_openstreetmap,
        "bounds_m": city.outline.bounds_m,
        "lanes_m": city.lanes_m,
        "obstacles": [obstacle._asdict() for obstacle in read_obstacles(city.obstacles_file)],
    }
    (folder / "map.json").write_text(json.dumps(content, separators=(",", ":")))
