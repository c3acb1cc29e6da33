"""Turns the numbers that the processes exchange into the rows of a run's tables."""

from contextlib import ExitStack, closing
from typing import Any

import msgspec
import numpy as np
import pyarrow as pa

from cosim.controllers.messages import Decision
from cosim.network.rows import LINK_CLASSES
from cosim.results.capture import CaptureWriter
from cosim.results.folder import RunFolder
from cosim.results.table_writer import TableWriter
from cosim.results.tables import SCHEMAS
from cosim.scenario.keys import Scenario
from cosim.stations import CLOUD, EVERYONE, FIRST_BASE_STATION, NOBODY, Route, base_station_name
from cosim.units import NS_PER_MS, NS_PER_S

_SAVED_EVERY_NS = 2 * NS_PER_S
_CHECK_TIMES = ("ordered_s", "due_s", "deadline_s")
_UNCHECKED = dict.fromkeys(("sound", *_CHECK_TIMES))
_DECISIONS = msgspec.msgpack.Decoder(list[Decision])


class Recorder(ExitStack):
    """As a context: the files are whole however it is left."""

    def __init__(self, run: RunFolder, scenario: Scenario, base_stations: int) -> None:
        super().__init__()
        self._run, folder, trace = run, run.path, scenario.trace
        self._sources = trace.sources
        self._is_oracle = scenario.controller.method == "oracle"
        self._cautions: dict[str, str] = {}
        self.push(self._note_end)
        optional = {"links": trace.links, "topology": trace.topology, "sources": trace.sources}
        wanted = [name for name in SCHEMAS if optional.get(name, True)]
        self._tables = {n: self.enter_context(closing(TableWriter(folder, n))) for n in wanted}
        self._names: dict[int, str | None] = {CLOUD: "cloud", EVERYONE: None, NOBODY: None}
        self._names |= {FIRST_BASE_STATION + i: base_station_name(i) for i in range(base_stations)}
        self._topologies: dict[int, dict[str, Any]] = {}
        self.span_ns: list[int] = []
        """From when to when the tables are whole."""
        self._capture = None
        if scenario.trace.pcap:
            self._capture = self.enter_context(
                closing(CaptureWriter(folder, scenario.trace.pcap_limits))
            )
        self._codes: dict[str, list[str]] = {}
        self._checks: dict[int, dict[int | None, dict[str, Any]]] = {}
        self._decisions: dict[int, dict[int, list[Decision]]] = {}
        """By switchover and vehicle. The last one counts."""

    def begin(self, origin_ns: int, codes: dict[str, list[str]]) -> None:
        self.span_ns = [origin_ns, origin_ns]
        self._codes = codes

    def find_cautions(self) -> list[str]:
        return [*self._cautions.values(), *(self._capture.find_cautions() if self._capture else [])]

    def add_traffic(self, entered: dict[int, str], obeyed: list[Any]) -> None:
        self._names |= entered
        if self._capture:
            self._capture.add_names(entered)
        rows = [
            {
                "time_s": given_ns / NS_PER_S,
                "applied_s": applied_ns / NS_PER_S,
                "vehicle": self._names[vehicle],
                "speed_mps": speed_mps if speed_mps >= 0 else None,
                "edges": edges or None,
                "outcome": outcome,
            }
            for given_ns, vehicle, speed_mps, edges, applied_ns, outcome in obeyed
        ]
        if rows:
            self._tables["commands"].add_rows(rows)
        for row in rows:
            if row["outcome"].startswith("refused"):
                self._cautions["commands"] = f"SUMO {row['outcome']}; see commands.parquet."

    def add_cycle(self, records: dict[str, Any]) -> None:
        time_ns = records["time_ns"]
        self._add_switchover(time_ns, records["states"], **records["switchover"])
        self._add_records(records)
        if (time_ns - self.span_ns[0]) % _SAVED_EVERY_NS == 0:
            for file in filter(None, [*self._tables.values(), self._capture]):
                file.save()
            self._run.note_span(self.span_ns)

    def add_ending(self, records: dict[str, Any]) -> None:
        self._add_records(records)
        self.add_cautions(records["cautions"])

    def add_cautions(self, cautions: list[str]) -> None:
        self._cautions |= {caution: caution for caution in cautions}

    def _note_end(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if not isinstance(error, OSError):
            self._run.note_span(self.span_ns)

    def _add_records(self, records: dict[str, Any]) -> None:
        self._add_packets(**records["packets"])
        if (rows := records["sources"]) is not None and len(rows):
            self._tables["sources"].add(
                {
                    "time_s": rows["time_ns"] / NS_PER_S,
                    "source": pa.array(self._sources).take(rows["source"].copy()),
                    "station": self._named(rows["station"]),
                    "value": rows["value"].copy(),
                }
            )

    def add_decisions(self, decisions: bytes, topologies: list[dict[str, Any]]) -> None:
        if "topology" in self._tables:
            self._topologies |= {
                own["time_ns"]: own for own in topologies if own["time_ns"] > self.span_ns[0]
            }
        for decision in _DECISIONS.decode(decisions):
            by_vehicle = self._decisions.setdefault(decision.switchover_ns, {})
            by_vehicle.setdefault(decision.route[0], []).append(decision)

    def add_true_checks(self, truths: list[tuple[int, int, bool, list[int]]]) -> None:
        for switchover_ns, path_id, is_sound, times_ns in truths:
            times_s = zip(_CHECK_TIMES, (time_ns / NS_PER_S for time_ns in times_ns), strict=True)
            self._checks.setdefault(switchover_ns, {})[path_id] = dict(times_s, sound=is_sound)

    def _add_switchover(
        self,
        time_ns: int,
        states: np.ndarray,
        paths: list[Route],
        scores: dict[str, Any],
        links: dict[str, np.ndarray] | None,
        discoverers: list[int],
    ) -> None:
        time_s = time_ns / NS_PER_S
        decided = self._decisions.get(time_ns, {})
        self._decisions = {at: later for at, later in self._decisions.items() if at > time_ns}
        decisions = [decided.get(vehicle, []) for vehicle in states["vehicle"].tolist()]
        common = {"time_s": np.full(len(states), time_s), "vehicle": self._named(states["vehicle"])}

        self._tables["vehicles"].add(_columns_of(states) | common)
        self._tables["paths"].add(
            common | self._path_columns(paths, scores, decisions, set(discoverers))
        )
        latest = [made[-1] for made in decided.values()]
        self._add_candidates(time_s, latest, self._checks.get(time_ns, {}))
        self._checks = {at: later for at, later in self._checks.items() if at > time_ns}
        if topology := self._topologies.pop(time_ns, None):
            a, b = map(self._named, topology["ends"])
            self._tables["topology"].add(
                topology | {"time_s": np.full(len(a), time_s), "a": a, "b": b}
            )
        self.span_ns[1] = time_ns
        if links is not None:
            self._tables["links"].add(
                links
                | {
                    "time_s": np.full(len(links["tx"]), time_s),
                    "tx": self._named(links["tx"]),
                    "rx": self._named(links["rx"]),
                    "link": pa.array(["v2v", "v2i"]).take(links["is_v2i"].astype(int)),
                    "link_class": pa.array(LINK_CLASSES).take(links["link_class"]),
                }
            )

    def _path_columns(
        self,
        paths: list[Route],
        scores: dict[str, Any],
        made: list[list[Decision]],
        discoverers: set[int],
    ) -> dict[str, Any]:
        decisions = [each[-1] if each else None for each in made]
        exists = ~np.isnan(scores["strength_dbm"])
        return scores | {
            "path": [self._route_names(p) if e else [] for p, e in zip(paths, exists, strict=True)],
            "connectivity": np.where(exists, scores["connectivity"], np.nan),
            "hops": np.where(exists, scores["hops"], np.nan),
            "chosen_by": [
                "oracle" if self._is_oracle else _chosen_by(path, each, path[0] in discoverers)
                for path, each in zip(paths, made, strict=True)
            ],
            "direct_station": self._named(scores["direct_station"]),
            "direct_class": pa.array(LINK_CLASSES).take(
                pa.array(scores["direct_class"], mask=np.isnan(scores["direct_dbm"]))
            ),
            "warned": [bool(d and d.warned) for d in decisions],
            "planned_by": [d and d.chosen_by for d in decisions],
            "predicted_dbm": [d and d.predicted_dbm for d in decisions],
            "predicted_sigma_db": [d and d.predicted_sigma_db for d in decisions],
        }

    def _add_candidates(
        self, time_s: float, decisions: list[Decision], checks: dict[int | None, dict[str, Any]]
    ) -> None:
        rows = [
            msgspec.structs.asdict(candidate)
            | checks.get(candidate.path_id, _UNCHECKED)
            | {
                "time_s": time_s,
                "vehicle": self._names[candidate.route[0]],
                "rank": rank,
                "path": self._route_names(candidate.route),
            }
            for decision in sorted(decisions, key=lambda decision: decision.route[0])
            for rank, candidate in enumerate(decision.candidates, start=1)
        ]
        self._tables["candidates"].add_rows(rows)

    def _add_packets(self, frames: np.ndarray, journeys: np.ndarray, capture: np.ndarray) -> None:
        if len(frames):
            columns = self._decoded(frames, stations=("tx", "rx", "source", "destination"))
            self._tables["packets"].add(columns | {"time_s": frames["time_ns"] / NS_PER_S})
            if self._capture:
                self._capture.add(frames, capture, self._codes["kind"])
        if len(journeys):
            delivered = journeys["fate"] == self._codes["fate"].index("delivered")
            ended = journeys["fate"] != self._codes["fate"].index("in_flight")
            latency_ms = (journeys["ended_ns"] - journeys["sent_ns"]) / NS_PER_MS
            self._tables["journeys"].add(
                self._decoded(journeys, stations=("source", "destination"))
                | {
                    "sent_s": journeys["sent_ns"] / NS_PER_S,
                    "ended_s": np.where(ended, journeys["ended_ns"] / NS_PER_S, np.nan),
                    "latency_ms": np.where(delivered, latency_ms, np.nan),
                    "hops": np.where(journeys["frames"] > 0, journeys["hops"], np.nan),
                }
            )

    def _decoded(self, rows: np.ndarray, stations: tuple[str, ...]) -> dict[str, Any]:
        columns = _columns_of(rows)
        for name in columns.keys() & self._codes.keys():
            columns[name] = pa.array(self._codes[name]).take(columns[name])
        return columns | {name: self._named(rows[name]) for name in stations}

    def _named(self, stations: np.ndarray) -> pa.Array:
        distinct, places = np.unique(stations, return_inverse=True)
        return pa.array(self._route_names(distinct.tolist()), pa.string()).take(places)

    def _route_names(self, route: Route) -> list[str | None]:
        return [self._names[station] for station in route]


def _columns_of(rows: np.ndarray) -> dict[str, Any]:
    return {name: np.ascontiguousarray(rows[name]) for name in rows.dtype.names or ()}


def _chosen_by(path: Route, decisions: list[Decision], is_discovered: bool) -> str:
    """Why the vehicle is on this path. The cloud's reason holds only if its order got through."""
    if is_discovered:
        return "discovered"
    fits = [decision.route[:-1] == path[:-1] for decision in decisions]
    if fits and fits[-1]:
        return decisions[-1].chosen_by
    if len(path) == 2:
        return "direct"
    return "superseded" if any(fits) else "kept"
