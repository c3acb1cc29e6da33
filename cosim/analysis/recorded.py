"""The summary's part for the tables of `station.record`, so that a sweep can average them."""

import pyarrow as pa
import pyarrow.compute as pc

from cosim.base.writing import finite_or_none
from cosim.results.stored_run import StoredRun, scan


def summarise_recorded(run: StoredRun) -> dict[str, float | None]:
    """Each table's rows, and the mean of each column of numbers or flags, without its nulls."""
    figures: dict[str, float | None] = {}
    for table in run.manifest.get("recorded_tables", ()):
        whole = scan(run, table, None)
        figures[f"{table}.rows"] = whole.count_rows()
        kinds = (pa.bool_(), pa.int64(), pa.float64())
        names = [f.name for f in whole.projected_schema if f.type in kinds and f.name != "time_s"]
        sums, counts = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0)
        for batch in scan(run, table, names).to_batches():
            for name in names:
                sums[name] += pc.sum(batch[name].cast(pa.float64(), safe=False)).as_py() or 0
                counts[name] += pc.count(batch[name]).as_py()
        for name, count in counts.items():
            figures[f"{table}.mean_{name}"] = finite_or_none(sums[name] / count) if count else None
    return figures
