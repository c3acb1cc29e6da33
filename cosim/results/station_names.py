"""The processes know a station by its number, and the tables by its name."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

import numpy as np
import pyarrow as pa

from cosim.base.stations import (
    CLOUD,
    EVERYONE,
    FIRST_BASE_STATION,
    FIRST_ROADSIDE_UNIT,
    NOBODY,
    base_station_name,
    roadside_unit_name,
)


class _Names(dict[int, str | None]):
    def __missing__(self, station: int) -> str:
        """A C++ application may write to an address that no station has."""
        return f"#{station}"


class StationNames:
    """SUMO's ids, `bs0` and `rsu0` and so on, and `cloud`. Everyone and nobody have None."""

    def __init__(self, base_stations: int, roadside_units: int = 0) -> None:
        self._names = _Names({CLOUD: "cloud", EVERYONE: None, NOBODY: None})
        self._names |= {FIRST_BASE_STATION + i: base_station_name(i) for i in range(base_stations)}
        self._names |= {
            FIRST_ROADSIDE_UNIT + i: roadside_unit_name(i) for i in range(roadside_units)
        }

    def __getitem__(self, station: int) -> str | None:
        return self._names[station]

    def add(self, entered: dict[int, str]) -> None:
        """Vehicles that are new on the map."""
        self._names |= entered

    def of_route(self, route: Iterable[int]) -> list[str | None]:
        """For a few stations."""
        return [*map(self._names.__getitem__, route)]

    def of_routes(self, routes: Sequence[Sequence[int]]) -> pa.Array:
        """A column with a list of names for each."""
        ends = np.fromiter(accumulate(map(len, routes), initial=0), np.int32, len(routes) + 1)
        stations = np.fromiter(chain.from_iterable(routes), np.int64, ends[-1])
        return pa.ListArray.from_arrays(ends, self.of_column(stations))

    def of_column(self, stations: np.ndarray) -> pa.Array:
        """For many rows, in which the same stations recur."""
        coded = pa.array(np.ascontiguousarray(stations)).dictionary_encode()
        distinct = coded.dictionary.to_numpy().tolist()
        return pa.array(self.of_route(distinct), pa.string()).take(coded.indices)
