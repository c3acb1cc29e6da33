"""SUMO's command line for a city: with its own traffic, or else with trips made for it."""

from pathlib import Path

from cosim.base import code_hashes
from cosim.base.cache import cached
from cosim.maps.city import City

STEP_S = 0.1


def sumo_arguments(city: City, vehicles_per_hour_km: float, seed: int, until_s: float) -> list[str]:
    if city.sumo_config:
        return ["--configuration-file", str(city.sumo_config), f"--seed={seed}", "--random=false"]

    def build(folder: Path) -> None:
        from cosim.traffic.trips import write_trips  # Its libraries are slow to import

        write_trips(city.net, vehicles_per_hour_km, seed, until_s, folder / "trips.rou.xml")

    code = code_hashes.hash_python("cosim/traffic/trips.py")
    recipe = [code, city.hashes["net"], vehicles_per_hour_km, seed, until_s]
    trips = cached("trips", recipe, build) / "trips.rou.xml"
    files = ["--net-file", str(city.net), "--route-files", str(trips)]
    return [*files, f"--seed={seed}", f"--step-length={STEP_S}"]
