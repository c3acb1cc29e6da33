"""What SUMO is to run in a city: the map's own traffic, or else trips that are made for it."""

from pathlib import Path

from cosim.base import code_hashes
from cosim.base.cache import cached
from cosim.maps.city import City
from cosim.maps.sumo.simulation import Simulation, simulation_of

STEP_S = 0.1


def plan_traffic(city: City, vehicles_per_hour_km: float, seed: int, until_s: float) -> Simulation:
    seeded = {"seed": str(seed), "random": "false"}
    if city.simulation:
        return city.simulation.with_options(seeded)

    def build(folder: Path) -> None:
        from cosim.traffic.trips import write_trips  # Its libraries are slow to import

        write_trips(city.net, vehicles_per_hour_km, seed, until_s, folder / "trips.rou.xml")

    code = code_hashes.hash_python("cosim/traffic/trips.py")
    recipe = [code, city.hashes["net"], vehicles_per_hour_km, seed, until_s]
    trips = cached("trips", recipe, build) / "trips.rou.xml"
    return simulation_of(city.net, trips).with_options(seeded | {"step-length": str(STEP_S)})
