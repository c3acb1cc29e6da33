"""Takes what the three processes tell, and writes it into a run's tables and capture."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import Any

from cosim.base.units import NS_PER_S
from cosim.bridge.messages.control import Notes, Topology, unpack_decision
from cosim.bridge.messages.network import Cycle, NetworkEnding, RadioFacts, Records, TrueCheck
from cosim.bridge.messages.orders import Decision
from cosim.bridge.messages.traffic import Snapshot
from cosim.results import columns
from cosim.results.capture import CaptureWriter
from cosim.results.command_log import CommandLog
from cosim.results.folder import RunFolder
from cosim.results.own_tables import OwnTables
from cosim.results.station_names import StationNames
from cosim.results.switchover import Switchover
from cosim.results.table_writer import TableWriter
from cosim.results.tables import known_tables, schema_of
from cosim.scenario.keys import Scenario
from cosim.scenario.plugins import Table, resolve
from cosim.scenario.user_code import blamed

_SAVED_EVERY_NS = {"packet": 2 * NS_PER_S, "link": 10 * NS_PER_S}  # Either is soon, by the wall


class Recorder(ExitStack):
    """As a context: the files are whole however it is left."""

    def __init__(self, run: RunFolder, scenario: Scenario, base_stations: int) -> None:
        super().__init__()
        self._run, self._scenario = run, scenario
        self._cautions: dict[str, str] = {}
        self._span_ns: list[int] = []
        """From when to when the tables are whole."""
        self.push(self._note_end)
        self.commands = self.enter_context(closing(CommandLog(run.path)))
        self._wanted = [table for table in known_tables().values() if self._is_wanted(table)]
        self._tables = {
            table.name: self.enter_context(
                closing(TableWriter(run.path, table.name, schema_of(table)))
            )
            for table in self._wanted
        }
        self._own_tables = self.enter_context(closing(OwnTables(run.path)))
        self._names = StationNames(base_stations, len(scenario.roadside_units))
        self._capture = None
        if scenario.trace.pcap:
            self._capture = self.enter_context(closing(CaptureWriter(run.path, scenario.trace)))
        self._codes: columns.Codes = {}
        # These three are by switchover, and wait for it.
        self._decisions: dict[int, dict[int, list[Decision]]] = {}
        self._checks: dict[int, dict[int, TrueCheck]] = {}
        self._topologies: dict[int, Topology] = {}

    def begin(self, origin_ns: int, radios: RadioFacts) -> None:
        """The record starts at that time."""
        self._span_ns, self._codes = [origin_ns, origin_ns], radios.names
        if radios.v2v_frame_ns is not None:
            self._run.note(v2v_frame_s=radios.v2v_frame_ns / NS_PER_S)

    def find_cautions(self) -> list[str]:
        """Those that the processes gave, and the recorder's own."""
        of_capture = self._capture.find_cautions() if self._capture else []
        return [*self._cautions.values(), *self.commands.find_cautions(), *of_capture]

    def add_cautions(self, cautions: list[str]) -> None:
        """Each is kept once."""
        self._cautions |= {caution: caution for caution in cautions}

    def add_traffic(self, snapshot: Snapshot) -> None:
        """The names of new vehicles, and what became of commands."""
        self._names.add(snapshot.entered)
        if self._capture:
            self._capture.add_names(snapshot.entered)
        if snapshot.applied:
            self._tables["commands"].add(columns.of_commands(snapshot.applied, self._names))
        self.commands.add(snapshot.applied)
        self.commands.overrule(snapshot.overruled)

    def add_notes(self, notes: Notes) -> None:
        """What the controller explained or recorded in one turn."""
        self._topologies |= {topology.switchover_ns: topology for topology in notes.topologies}
        for decision in map(unpack_decision, notes.decisions):
            by_vehicle = self._decisions.setdefault(decision.switchover_ns, {})
            by_vehicle.setdefault(decision.route[0], []).append(decision)
        rows: dict[str, list[dict[str, Any]]] = {}
        for row in notes.rows:
            if row.time_ns >= self._span_ns[0] and row.table in self._tables:
                rows.setdefault(row.table, []).append(row.values)
        for table, listed in rows.items():
            self._tables[table].add_rows(listed)

    def add_records(self, records: Records) -> None:
        """What the Python applications recorded."""
        self.add_notes(Notes(rows=records.declared))
        for name, given in records.own.items():
            is_new = name not in self._own_tables.names
            self._own_tables.add(name, given)
            if is_new:
                self._run.note(recorded_tables=self._own_tables.names)

    def add_true_checks(self, checks: list[TrueCheck]) -> None:
        """They come before the cycle that they belong to."""
        for check in checks:
            self._checks.setdefault(check.switchover_ns, {})[check.path_id] = check

    def add_cycle(self, cycle: Cycle) -> None:
        """Writes a switchover's rows into every table."""
        time_ns, names = cycle.time_ns, self._names
        decided = _take(self._decisions, time_ns) or {}
        self._tables["vehicles"].add(columns.of_vehicles(cycle, names))
        paths = columns.of_paths(cycle, decided, names)
        if (method := self._scenario.controller.declared).true_paths:
            paths["chosen_by"] = [method.name] * len(cycle.paths)
        self._tables["paths"].add(paths)
        if cycle.links is not None:
            self._tables["links"].add(columns.of_links(time_ns, cycle.links, names))
        switchover = Switchover(
            time_ns / NS_PER_S,
            cycle.states,
            cycle.paths,
            [decided[vehicle][-1] for vehicle in sorted(decided)],
            _take(self._checks, time_ns) or {},
            _take(self._topologies, time_ns),
            names,
        )
        for table in self._wanted:
            self._add_rows_of(table, switchover)
        if cycle.counts:
            counted = columns.of_broadcasts(self._span_ns[1], cycle.counts, self._codes, names)
            for name, rows in counted.items():
                self._tables[name].add(rows)
        self._span_ns[1] = time_ns
        self._add_packets_and_sources(cycle)
        if (time_ns - self._span_ns[0]) % _SAVED_EVERY_NS[self._scenario.network.fidelity] == 0:
            for file in filter(None, [*self._tables.values(), self._own_tables, self._capture]):
                file.save()
            self._run.note_span(self._span_ns)

    def add_ending(self, ending: NetworkEnding) -> None:
        """The packets that were still under way at the last switchover."""
        self._add_packets_and_sources(ending)
        self.add_cautions(ending.cautions)
        if ending.records:
            self.add_records(ending.records)

    def _is_wanted(self, table: Table) -> bool:
        with blamed(f"the table {table.name}", logs_traceback=False):
            return table.is_wanted is None or bool(table.is_wanted(self._scenario))

    def _add_rows_of(self, table: Table, switchover: Switchover) -> None:
        if table.from_switchover is None:
            return
        with blamed(f"the table {table.name}", logs_traceback=False):
            if not (rows := resolve(table.from_switchover)(switchover)):
                return
            given = rows if isinstance(rows, Mapping) else rows[0]
            if given.keys() != table.columns.keys():
                raise ValueError(f"from_switchover must give just {', '.join(table.columns)}")
            writer = self._tables[table.name]
            writer.add(rows) if isinstance(rows, Mapping) else writer.add_rows(rows)

    def _add_packets_and_sources(self, records: Cycle | NetworkEnding) -> None:
        frames, journeys, names = records.packets.frames, records.packets.journeys, self._names
        if len(frames):
            self._tables["packets"].add(columns.of_packets(frames, self._codes, names))
            if self._capture:
                self._capture.add(frames, records.packets.capture, self._codes["kind"])
        if len(journeys):
            self._tables["journeys"].add(columns.of_journeys(journeys, self._codes, names))
        if len(records.sources):
            sources = self._scenario.trace.sources
            self._tables["sources"].add(columns.of_sources(records.sources, sources, names))

    def _note_end(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if not isinstance(error, OSError):
            self._run.note_span(self._span_ns)


def _take(by_time_ns: dict[int, Any], time_ns: int) -> Any:
    """Forgets what was meant for an earlier time too, which was no switchover of the record."""
    taken = by_time_ns.get(time_ns)
    for past_ns in [at_ns for at_ns in by_time_ns if at_ns <= time_ns]:
        del by_time_ns[past_ns]
    return taken
