"""Turns the numbers that the processes exchange into the columns of the framework's tables."""

import json
import math
from typing import Any

import msgspec
import numpy as np
import pyarrow as pa

from cosim.base.stations import FIRST_BASE_STATION, Route
from cosim.base.units import NS_PER_MS, NS_PER_S
from cosim.bridge.messages.network import (
    BROADCAST_LINKS,
    LINK_CLASSES,
    BroadcastCounts,
    Cycle,
    LinkList,
)
from cosim.bridge.messages.orders import Decision
from cosim.bridge.messages.traffic import ACTIONS, AppliedCommand, Command
from cosim.results.station_names import StationNames

Columns = dict[str, Any]
Codes = dict[str, list[str]]
"""By column: the names behind its numbers."""


def of_vehicles(cycle: Cycle, names: StationNames) -> Columns:
    states = np.concatenate([cycle.states, cycle.unequipped])
    return _split(states) | {
        "time_s": np.full(len(states), cycle.time_ns / NS_PER_S),
        "vehicle": names.of_column(states["vehicle"]),
        "equipped": np.arange(len(states)) < len(cycle.states),
    }


def of_paths(cycle: Cycle, decided: dict[int, list[Decision]], names: StationNames) -> Columns:
    """`decided` has each vehicle's decisions for this switchover, of which the last counts."""
    made = [decided.get(vehicle, []) for vehicle in cycle.states["vehicle"].tolist()]
    latest = [decisions[-1] if decisions else None for decisions in made]
    scores, discoverers = cycle.scores, set(cycle.discoverers)
    exists = ~np.isnan(scores.strength_dbm)
    return {
        **msgspec.structs.asdict(scores),
        "time_s": np.full(len(cycle.states), cycle.time_ns / NS_PER_S),
        "vehicle": names.of_column(cycle.states["vehicle"]),
        "path": names.of_routes(
            [p if e else [] for p, e in zip(cycle.paths, exists.tolist(), strict=True)]
        ),
        "connectivity": np.where(exists, scores.connectivity, np.nan),
        "hops": np.where(exists, scores.hops, np.nan),
        "chosen_by": [
            _chosen_by(path, decisions, path[0] in discoverers)
            for path, decisions in zip(cycle.paths, made, strict=True)
        ],
        "direct_station": names.of_column(scores.direct_station),
        "direct_class": pa.array(LINK_CLASSES).take(
            pa.array(scores.direct_class, mask=np.isnan(scores.direct_dbm))
        ),
        "warned": [bool(d and d.warned) for d in latest],
        "planned_by": [d and d.chosen_by for d in latest],
        "predicted_dbm": [d and d.predicted_dbm for d in latest],
        "predicted_sigma_db": [d and d.predicted_sigma_db for d in latest],
    }


def of_links(time_ns: int, links: LinkList, names: StationNames) -> Columns:
    return msgspec.structs.asdict(links) | {
        "time_s": np.full(len(links.tx), time_ns / NS_PER_S),
        "tx": names.of_column(links.tx),
        "rx": names.of_column(links.rx),
        "link": pa.array(["v2v", "v2i"]).take((links.tx >= FIRST_BASE_STATION).astype(int)),
        "link_class": pa.array(LINK_CLASSES).take(links.link_class),
    }


def of_packets(frames: np.ndarray, codes: Codes, names: StationNames) -> Columns:
    stations = {end: names.of_column(frames[end]) for end in ("tx", "rx", "source", "destination")}
    return _decoded(frames, codes) | stations | {"time_s": frames["time_ns"] / NS_PER_S}


def of_journeys(journeys: np.ndarray, codes: Codes, names: StationNames) -> Columns:
    delivered = journeys["fate"] == codes["fate"].index("delivered")
    ended = journeys["fate"] != codes["fate"].index("in_flight")
    latency_ms = (journeys["ended_ns"] - journeys["sent_ns"]) / NS_PER_MS
    return _decoded(journeys, codes) | {
        "source": names.of_column(journeys["source"]),
        "destination": names.of_column(journeys["destination"]),
        "sent_s": journeys["sent_ns"] / NS_PER_S,
        "ended_s": np.where(ended, journeys["ended_ns"] / NS_PER_S, np.nan),
        "latency_ms": np.where(delivered, latency_ms, np.nan),
        "hops": np.where(journeys["frames"] > 0, journeys["hops"], np.nan),
    }


def of_broadcasts(
    start_ns: int, counts: BroadcastCounts, codes: Codes, names: StationNames
) -> dict[str, Columns]:
    """By table."""
    decoding = {"kind": codes["kind"], "link": list(BROADCAST_LINKS)}
    stations = {"station": names.of_column(counts.load["station"])}
    tables = {
        "reception": (counts.reception, {}),
        "freshness": (counts.freshness, {}),
        "channel_load": (counts.load, stations),
    }
    return {
        name: _decoded(rows, decoding) | named | {"time_s": np.full(len(rows), start_ns / NS_PER_S)}
        for name, (rows, named) in tables.items()
    }


def of_sources(rows: np.ndarray, sources: list[str], names: StationNames) -> Columns:
    return {
        "time_s": rows["time_ns"] / NS_PER_S,
        "source": pa.array(sources).take(rows["source"].copy()),
        "station": names.of_column(rows["station"]),
        "value": rows["value"].copy(),
    }


def of_commands(applied: list[AppliedCommand], names: StationNames) -> Columns:
    commands = [row.command for row in applied]
    arguments = [*map(_arguments_of, commands)]
    return {
        "time_s": [command.time_ns / NS_PER_S for command in commands],
        "applied_s": [row.applied_ns / NS_PER_S for row in applied],
        "vehicle": [names[command.station] for command in commands],
        "speed_mps": [given.pop("speed_mps", None) for given in arguments],
        "edges": [given.pop("edges", None) for given in arguments],
        "outcome": [row.outcome for row in applied],
        "action": [command.action for command in commands],
        "acceleration_mps2": [given.pop("acceleration_mps2", None) for given in arguments],
        "details": [json.dumps(given) if given else None for given in arguments],
    }


def _arguments_of(command: Command) -> dict[str, object]:
    """By name, without those that were not given."""
    numbers = zip(ACTIONS[command.action], command.numbers, strict=True)
    given: dict[str, object] = {
        name: number
        for name, number in numbers
        if command.action == "acceleration" or 0 <= number < math.inf
    }
    if command.action.startswith("light"):
        return dict(zip(("light", "state"), command.words.split(), strict=False)) | given
    if command.words:
        given["off" if command.action == "safety_checks" else "edges"] = command.words
    return given


def _split(rows: np.ndarray) -> Columns:
    return {name: np.ascontiguousarray(rows[name]) for name in rows.dtype.names or ()}


def _decoded(rows: np.ndarray, codes: Codes) -> Columns:
    columns = _split(rows)
    for name in columns.keys() & codes.keys():
        columns[name] = pa.array(codes[name]).take(columns[name])
    return columns


def _chosen_by(path: Route, decisions: list[Decision], is_discovered: bool) -> str:
    """Why the vehicle is on this path. The cloud's reason holds only if its order got through."""
    if is_discovered:
        return "discovered"
    vehicles = path[:-1]
    if decisions and decisions[-1].route[:-1] == vehicles:
        return decisions[-1].chosen_by
    if decisions and decisions[-1].backup[:-1] == vehicles:
        return "backup"
    if len(path) == 2:
        return "direct"
    return "superseded" if any(each.route[:-1] == vehicles for each in decisions) else "kept"
