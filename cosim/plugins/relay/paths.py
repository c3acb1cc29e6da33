"""paths.parquet: the path that each vehicle uses, beside what the cloud meant it to use."""

from functools import cached_property

import msgspec
import numpy as np
import pyarrow as pa

from cosim.base.stations import Route
from cosim.bridge.messages.network import LINK_CLASSES
from cosim.bridge.wire import unpack
from cosim.plugins.relay.messages import Decision, PathsInUse, unpack_decision
from cosim.results.columns import Columns
from cosim.results.switchover import Switchover


class RelaySwitchover(Switchover):
    """With the paths."""

    @cached_property
    def paths(self) -> list[Route]:
        """The one that each of the vehicles uses."""
        return self._in_use.routes

    @cached_property
    def decisions(self) -> list[Decision]:
        """The controller's last for each vehicle, in the order of their numbers."""
        return [self._decided[vehicle][-1] for vehicle in sorted(self._decided)]

    @cached_property
    def _in_use(self) -> PathsInUse:
        return unpack(self.observed["paths"], PathsInUse)

    @cached_property
    def _decided(self) -> dict[int, list[Decision]]:
        decided: dict[int, list[Decision]] = {}
        for decision in map(unpack_decision, self.notes.get("decision", ())):
            decided.setdefault(decision.route[0], []).append(decision)
        return decided


def list_paths(switchover: RelaySwitchover) -> Columns:
    vehicles, names, in_use = switchover.vehicles["vehicle"], switchover.names, switchover._in_use
    made = [switchover._decided.get(vehicle, []) for vehicle in vehicles.tolist()]
    latest, scores = [decisions[-1] if decisions else None for decisions in made], in_use.scores
    exists = ~np.isnan(scores.strength_dbm)
    return {
        **msgspec.structs.asdict(scores),
        "time_s": np.full(len(vehicles), switchover.time_s),
        "vehicle": names.of_column(vehicles),
        "path": names.of_routes(
            [p if e else [] for p, e in zip(in_use.routes, exists.tolist(), strict=True)]
        ),
        "fault_link": names.of_routes(scores.fault_link),
        "connectivity": np.where(exists, scores.connectivity, np.nan),
        "hops": np.where(exists, scores.hops, np.nan),
        "chosen_by": [
            in_use.found_by.get(path[0]) or _chosen_by(path, decisions)
            for path, decisions in zip(in_use.routes, made, strict=True)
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


def _chosen_by(path: Route, decisions: list[Decision]) -> str:
    """Why the vehicle is on this path. The cloud's reason holds only if its order got through."""
    vehicles = path[:-1]
    if decisions and decisions[-1].route[:-1] == vehicles:
        return decisions[-1].chosen_by
    if decisions and decisions[-1].backup[:-1] == vehicles:
        return "backup"
    if len(path) == 2:
        return "direct"
    return "superseded" if any(each.route[:-1] == vehicles for each in decisions) else "kept"
