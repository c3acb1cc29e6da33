"""A run folder, opened."""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import and_, or_
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds

from cosim.errors import InputError
from cosim.files import read_versioned_json
from cosim.results.folder import FORMAT_VERSION, is_abandoned
from cosim.results.tables import SCHEMAS
from cosim.scenario import keys
from pyrope.topology import normalised_strength

if TYPE_CHECKING:
    import networkx as nx

_STATION_COLUMNS = ("vehicle", "tx", "rx", "source", "destination", "a", "b", "station")
_WANTED = "a folder that `cosim run` wrote"


class Run:
    """The tables as pandas frames: whole as attributes, or in part through `read`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.manifest = read_versioned_json(folder / "manifest.json", FORMAT_VERSION, _WANTED)
        if self.manifest.get("status") == "running" and is_abandoned(folder):
            self.manifest["status"] = "interrupted"  # Killed, with no chance to say so
        self.scenario = read_versioned_json(folder / "scenario.json", keys.FORMAT_VERSION, _WANTED)

    def __repr__(self) -> str:
        return f"<Run {self.folder}: {self.manifest['status']}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """That of the run; for one that was cut short, of what it recorded."""
        if (self.folder / "summary.json").exists():
            return read_versioned_json(self.folder / "summary.json", FORMAT_VERSION, _WANTED)
        from cosim.results.summary import summarise

        return summarise(self, traffic={})

    @property
    def vehicles(self) -> pd.DataFrame:
        return self.read("vehicles")

    @property
    def paths(self) -> pd.DataFrame:
        return self.read("paths")

    @property
    def candidates(self) -> pd.DataFrame:
        return self.read("candidates")

    @property
    def packets(self) -> pd.DataFrame:
        return self.read("packets")

    @property
    def journeys(self) -> pd.DataFrame:
        return self.read("journeys")

    @property
    def links(self) -> pd.DataFrame:
        return self.read("links")

    def read(
        self,
        table: str,
        columns: Sequence[str] | None = None,
        *,
        vehicle: str | None = None,
        from_s: float | None = None,
        to_s: float | None = None,
        **equal: object,
    ) -> pd.DataFrame:
        """The rows from `from_s` to before `to_s` that name `vehicle` in any role.

        Any other keyword is a column and the value, or list of values, that it must have:
        `run.read("packets", kind="lcm", link=["uplink", "sidelink"])`. Only matching rows are kept
        in memory, and parts of the file that cannot match are not read.
        """
        scanner = scan(self, table, columns, vehicle=vehicle, from_s=from_s, to_s=to_s, **equal)
        return scanner.to_table().to_pandas()

    def topology(self, time_s: float) -> "nx.Graph":
        """The virtual topology from which the switchover at `time_s` was planned.

        The node `cloud` stands for all base stations. Edges have `strength`, `connectivity` and
        `predicted_dbm`, so the graph suits `pyrope.top_paths`. Vehicles have `warned`, and their
        true `x_m` and `y_m` unless they left before the switchover.
        """
        import networkx as nx

        links = self.read("topology", time_s=time_s)
        planned = self.read("paths", ["vehicle", "warned", "planned_by"], time_s=time_s).dropna()
        if links.empty and planned.empty:
            raise InputError(
                f"{self.folder} has no topology for {time_s} s. Give the time of a switchover, as "
                "in paths.parquet, of a method that plans paths."
            )
        places = self.read("vehicles", ["vehicle", "x_m", "y_m"], time_s=time_s)
        nodes = planned.merge(places).set_index("vehicle")[["warned", "x_m", "y_m"]]
        graph = nx.Graph(time_s=time_s)
        graph.add_nodes_from(nodes.to_dict("index").items())
        graph.add_node("cloud")
        threshold_dbm = self.scenario["controller"]["rss_threshold_dbm"]
        parameters = keys.Controller(rss_threshold_dbm=threshold_dbm).parameters
        edges = links[["predicted_dbm", "connectivity"]].astype(float)
        edges["strength"] = normalised_strength(edges.predicted_dbm.to_numpy(), parameters)
        graph.add_edges_from(zip(links.a, links.b, edges.to_dict("records"), strict=True))
        return graph


def _open(run: Run, table: str) -> ds.Dataset:
    if table not in SCHEMAS:
        raise InputError(f"there is no table {table!r}. Give one of {', '.join(SCHEMAS)}.")
    file = run.folder / f"{table}.parquet"
    if not file.exists():
        cures = {name: f"Run with --set trace.{name}=true" for name in ("links", "topology")}
        cure = (cures | {"sources": "List some under trace.sources"}).get(table, "Run it again")
        raise InputError(f"{run.folder} has no {file.name}. {cure}.")
    try:
        return ds.dataset(file, format="parquet")
    except (pa.ArrowInvalid, OSError) as error:
        raise InputError(
            f"{file} is damaged. Copy the run folder again, or run it again."
        ) from error


def has_column(run: Run, table: str, column: str) -> bool:
    """A run of an earlier release lacks those that were added since."""
    return column in _open(run, table).schema.names


def scan(run: Run, table: str, columns: Sequence[str] | None, **filters: Any) -> ds.Scanner:
    """Takes the filters of `Run.read`. One that is None is left out."""
    dataset = _open(run, table)
    names = dataset.schema.names
    filters = {name: value for name, value in filters.items() if value is not None}
    time = ds.field("time_s" if "time_s" in names else "sent_s")
    conditions = [ds.scalar(True)]
    if "from_s" in filters:
        conditions.append(time >= filters.pop("from_s"))
    if "to_s" in filters:
        conditions.append(time < filters.pop("to_s"))
    if "vehicle" in filters:
        vehicle = str(filters.pop("vehicle"))
        conditions.append(
            reduce(or_, [ds.field(n) == vehicle for n in _STATION_COLUMNS if n in names])
        )
    for name in [*filters, *(columns or ())]:
        if name not in names:
            raise InputError(f"{table} has no column {name!r}. It has {', '.join(names)}.")
    for name, value in filters.items():
        several = isinstance(value, list | tuple | set)
        conditions.append(ds.field(name).isin(list(value)) if several else ds.field(name) == value)
    try:
        # With the least reading ahead, memory does not grow with the file. None at all deadlocks.
        return dataset.scanner(
            columns=None if columns is None else list(columns),
            filter=reduce(and_, conditions),
            batch_readahead=1,
            fragment_readahead=1,
            use_threads=False,
            fragment_scan_options=ds.ParquetFragmentScanOptions(pre_buffer=False),
        )
    except (pa.ArrowNotImplementedError, pa.ArrowTypeError, pa.ArrowInvalid) as error:
        raise InputError(f"{table}: a value in {filters} is not of its column's type.") from error


def batches(run: Run, table: str, columns: Sequence[str], **filters: Any) -> Iterator[pd.DataFrame]:
    """The same rows as `Run.read`, a part at a time, with text as categories."""
    for batch in scan(run, table, columns, **filters).to_batches():
        if batch.num_rows:
            yield batch.to_pandas(strings_to_categorical=True)


def recorded_span_s(run: Run) -> tuple[float, float]:
    """From the start of the record to its last switchover."""
    start_s = run.manifest.get("recorded_from_s", 0.0)
    return start_s, run.manifest.get("recorded_to_s", start_s)
