"""What a reader of a finished run gains with ROPE."""

from typing import TYPE_CHECKING

import pandas as pd

from cosim.analysis.run import Run
from cosim.base.errors import InputError
from cosim.plugins.relay.parameters import Parameters

if TYPE_CHECKING:
    import networkx as nx


class RopeRun(Run):
    """With the candidates and the topologies."""

    @property
    def candidates(self) -> pd.DataFrame:
        """The paths that the controller considered, and their checks."""
        return self.read("candidates")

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
