"""What SUMO is to run in a city: the map's own traffic, or else trips that are made for it."""

from pathlib import Path

from cosim.base.cache import cached
from cosim.maps.city import City
from cosim.maps.sumo.simulation import Simulation, simulation_of
from cosim.traffic.highway_routes import write_highway_routes

STEP_S = 0.1


def plan_traffic(city: City, vehicles_per_hour_km: float, seed: int, until_s: float) -> Simulation:
    seeded = {"seed": str(seed), "random": "false"}
    if city.simulation:
        return city.simulation.with_options(seeded)

    def build(folder: Path) -> None:
        file = folder / "trips.rou.xml"
        if city.highway:
            write_highway_routes(city.highway, seed, until_s, file)
        else:
            from cosim.traffic.trips import write_trips  # Its libraries are slow to import

            write_trips(city.net, vehicles_per_hour_km, seed, until_s, file)

    density = city.highway.model_dump() if city.highway else vehicles_per_hour_km
    recipe = [city.hashes["net"], density, seed, until_s]
    trips = cached("trips", recipe, build) / "trips.rou.xml"
    return simulation_of(city.net, trips).with_options(seeded | {"step-length": str(STEP_S)})
