"""The road ahead of a vehicle."""

from typing import Any


def is_in_junction(sumo: Any, name: str) -> bool:
    return bool(sumo.vehicle.getRoadID(name)[:1] == ":")


def list_edges_ahead(sumo: Any, name: str) -> list[str]:
    """From its own on, or in a junction from the next."""
    first = sumo.vehicle.getRouteIndex(name) + is_in_junction(sumo, name)
    return list(sumo.vehicle.getRoute(name)[first:])


def list_lanes(sumo: Any, name: str, edge: str) -> list[int]:
    """Those that the vehicle may use."""
    kind, count = sumo.vehicle.getVehicleClass(name), sumo.edge.getLaneNumber(edge)
    return [n for n in range(count) if kind not in sumo.lane.getDisallowed(f"{edge}_{n}")]
