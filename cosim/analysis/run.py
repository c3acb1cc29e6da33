"""A run as a user has it: its tables, its summary and its topologies."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from cosim.analysis import reception
from cosim.analysis.summary import summarise
from cosim.base.errors import InputError
from cosim.base.formats import read_versioned_json
from cosim.bridge.messages.network import BROADCAST_LINKS
from cosim.results.folder import FORMAT_VERSION
from cosim.results.stored_run import WANTED, StoredRun
from cosim.scenario.parameters import Parameters

if TYPE_CHECKING:
    import networkx as nx


class Run(StoredRun):
    """What `cosim.load` returns. It has the `folder`, and its `manifest` and `scenario` as dicts.

    The tables are pandas frames: whole as attributes, or in part through `read`.
    """

    @cached_property
    def summary(self) -> dict[str, Any]:
        """That of the run; for one that was cut short, of what it recorded."""
        if (self.folder / "summary.json").exists():
            return read_versioned_json(self.folder / "summary.json", FORMAT_VERSION, WANTED)
        return summarise(self, traffic={})

    @property
    def vehicles(self) -> pd.DataFrame:
        """Each vehicle's place and size at each switchover."""
        return self.read("vehicles")

    @property
    def paths(self) -> pd.DataFrame:
        """Each vehicle's path at each switchover, scored on the true channel."""
        return self.read("paths")

    @property
    def candidates(self) -> pd.DataFrame:
        """The paths that the controller considered, and their checks."""
        return self.read("candidates")

    @property
    def packets(self) -> pd.DataFrame:
        """Each frame on the air, at each receiver that it was meant for."""
        return self.read("packets")

    @property
    def journeys(self) -> pd.DataFrame:
        """Each packet from end to end, with its fate."""
        return self.read("journeys")

    @property
    def links(self) -> pd.DataFrame:
        """The strength of every link at each switchover. It needs `trace.links`."""
        return self.read("links")

    def prr_by_distance(
        self,
        bin_m: float = 50,
        *,
        kind: str | None = None,
        link: str | None = None,
        from_s: float | None = None,
        to_s: float | None = None,
    ) -> pd.DataFrame:
        """The packet reception ratio of V2V broadcasts, as `cosim trace --by distance` gives it.

        A row has `distance_m` (its upper edge), `expected`, `received`, `prr`, and the losses by
        cause. By default it is of the beacons, or without any of the applications' broadcasts.
        `link` is `v2v`, or for roadside units `v2i`, `i2v` or `i2i`.
        """
        kinds = reception.choose_kinds(self, kind)
        if link not in (None, *BROADCAST_LINKS):
            raise InputError(f"link: {link!r} is not one of {', '.join(BROADCAST_LINKS)}.")
        return reception.by_distance(self, bin_m, kind=kinds, link=link, from_s=from_s, to_s=to_s)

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
        span_db = Parameters.max_strength_dbm - threshold_dbm
        edges = links[["predicted_dbm", "connectivity"]].astype(float)
        edges["strength"] = ((edges.predicted_dbm - threshold_dbm) / span_db).clip(upper=1)
        graph.add_edges_from(zip(links.a, links.b, edges.to_dict("records"), strict=True))
        return graph
