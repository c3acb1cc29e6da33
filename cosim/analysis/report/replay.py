"""The replay's data: a frame for each switchover, with stations as places in a list of names."""

import math
from typing import Any

import pandas as pd

from cosim.analysis.run import Run
from cosim.base.errors import InputError
from cosim.results.stored_run import batches

_PATH_COLUMNS = [
    "warned",
    "qualified",
    "chosen_by",
    "planned_by",
    "path",
    "link_dbm",
    "strength_dbm",
]
_PATH_COLUMNS += ["direct_dbm", "predicted_dbm", "predicted_sigma_db"]


def rounded(value: float, decimals: int = 1) -> float | None:
    return None if pd.isna(value) else round(float(value), decimals)


def build_replay(
    run: Run, most_rows: int, from_s: float | None, to_s: float | None
) -> dict[str, Any]:
    """With more vehicle-cycles than `most_rows`, only every `stride`-th switchover is kept."""
    times_s: set[float] = set()
    row_count = 0
    for rows in batches(run, "vehicles", ["time_s"], from_s=from_s, to_s=to_s):
        times_s.update(rows.time_s.unique().tolist())
        row_count += len(rows)
    if not times_s and (from_s, to_s) != (None, None):
        raise InputError(f"--from-s and --to-s: {run.folder} has no switchover between them.")
    stride = max(1, math.ceil(row_count / most_rows))
    kept_s = sorted(times_s)[::stride]
    names: dict[str, int] = {}

    def numbers(stations: list[str]) -> list[int]:
        return [names.setdefault(station, len(names)) for station in stations]

    candidates: dict[tuple[float, str], list[Any]] = {}
    frames: dict[float, list[Any]] = {time_s: [] for time_s in kept_s}
    if kept_s and run.has("candidates"):
        for row in run.read("candidates", time_s=kept_s).itertuples():
            candidates.setdefault((row.time_s, row.vehicle), []).append(
                [
                    numbers(row.path),
                    rounded(row.predicted_dbm),
                    row.verdict,
                    [*map(rounded, row.measured_dbm)],
                ]
            )
    if kept_s:
        paths = run.read("paths", ["time_s", "vehicle", *_PATH_COLUMNS], time_s=kept_s)
        vehicles = run.read("vehicles", time_s=kept_s).merge(paths, how="left")
        for row in vehicles.itertuples():
            # The order is that of `unpackVehicle` in replay.js.
            body = [*numbers([row.vehicle]), *map(rounded, (row.x_m, row.y_m, row.length_m))]
            if pd.isna(row.warned):  # It has no radio, and so no path
                frames[row.time_s].append([*body, round(row.heading_deg)])
                continue
            frames[row.time_s].append(
                [
                    *body,
                    round(row.heading_deg),
                    int(row.warned),
                    int(row.qualified),
                    row.chosen_by,
                    None if pd.isna(row.planned_by) else row.planned_by,
                    numbers(row.path),
                    [*map(rounded, row.link_dbm)],
                    *map(rounded, (row.strength_dbm, row.direct_dbm)),
                    *map(rounded, (row.predicted_dbm, row.predicted_sigma_db)),
                    candidates.get((row.time_s, row.vehicle), []),
                ]
            )
    return {
        "stride": stride,
        "names": list(names),
        "times": kept_s,
        "frames": list(frames.values()),
    }
