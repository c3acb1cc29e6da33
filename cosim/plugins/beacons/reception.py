"""PRR against distance, CBR, PIR and the age of information, from the counts that a run kept."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cosim.analysis.absent import Absent, find_too_few
from cosim.base.errors import InputError
from cosim.base.writing import finite_or_none
from cosim.plugins.beacons.reception_range import BIN_M, LEAST_EXPECTED, find_range
from cosim.results.stored_run import StoredRun, batches, kinds_of

STORED_BIN_M = 5
CAUSES = ["collision", "half_duplex", "unsent"]
MEANING = (
    "Each row is of the receivers up to distance_m from the sender, and beyond the row before. "
    "Every radio there is expected, whether or not any signal reached it."
)

_FAR_M = 10  # To either side
_COUNTS = ["expected", "received", *CAUSES]


def by_distance(run: StoredRun, bin_m: float, **filters: Any) -> pd.DataFrame:
    """`filters` choose by `kind`, `link` and time."""
    if not (bin_m >= STORED_BIN_M and bin_m % STORED_BIN_M == 0):
        raise InputError(f"the bins are {bin_m:g} m wide. Give a multiple of {STORED_BIN_M}.")
    return _in_bins(_sum_by(run, "reception", "distance_m", _COUNTS, filters), int(bin_m))


def list_counted_kinds(run: StoredRun) -> list[str]:
    """Those of which any broadcast was counted."""
    parts = batches(run, "reception", ["kind"]) if run.has("reception") else ()
    return sorted({str(kind) for rows in parts for kind in rows.kind.unique()})


def choose_kinds(run: StoredRun, kind: str | None) -> list[str] | None:
    """The kind that is given, or else the first that is sent as beacons are. None is all."""
    counted = list_counted_kinds(run)
    if kind is not None and counted and kind not in counted:
        raise InputError(
            f"{run.folder} counted no broadcast of the kind {kind}. Give {' or '.join(counted)}."
        )
    return (
        [kind]
        if kind
        else [each for each in kinds_of(run, "beacon") if each in counted][:1] or None
    )


def freshness(run: StoredRun, **filters: Any) -> pd.DataFrame:
    """By `up_to_ms`, which is infinite in the last row: the `gaps` and the `age_s` of that bin."""
    return _sum_by(run, "freshness", "up_to_ms", ["gaps", "age_s"], filters)


def summarise_reception(run: StoredRun, kinds: Sequence[str]) -> dict[str, Any]:
    """A run that counted no broadcast of these kinds gets nulls."""
    names = ("prr", "range_90_m", "cbr", "pir_p50_ms", "pir_p99_ms", "age_p50_ms", "age_p99_ms")
    figures: dict[str, Any] = dict.fromkeys(("awareness_m", *names, "farthest_m", "far_prr"))
    if not set(kinds) & set(list_counted_kinds(run)):
        return figures
    counts = _sum_by(run, "reception", "distance_m", _COUNTS, {"kind": list(kinds)})
    awareness_m = run.scenario["trace"]["reception"]["awareness_m"]
    near, times = counts[counts.index <= awareness_m].sum(), freshness(run, kind=list(kinds))
    found = find_range(_in_bins(counts, BIN_M), counts.index.max())
    far = counts[
        (counts.index - awareness_m > -_FAR_M) & (counts.index - awareness_m <= _FAR_M)
    ].sum()
    gaps, nobody = times.gaps.sum(), Absent(f"no radio within {awareness_m:g} m")
    return figures | {
        "awareness_m": awareness_m,
        "prr": float(near.received / near.expected) if near.expected else nobody,
        "far_prr": float(far.received / far.expected)
        if far.expected >= LEAST_EXPECTED
        else Absent(f"too few radios at {awareness_m:g} m"),
        "range_90_m": found.range_m,
        "cbr": finite_or_none(run.read("channel_load", ["cbr"]).cbr.mean()),
        "pir_p50_ms": quantile_ms(times.gaps, 0.5),
        "pir_p99_ms": find_too_few(gaps, 0.99) or quantile_ms(times.gaps, 0.99),
        "age_p50_ms": quantile_ms(times.age_s, 0.5),
        "age_p99_ms": find_too_few(near.expected, 0.99) or quantile_ms(times.age_s, 0.99),
        "farthest_m": found.farthest_m,
    }


def quantile_ms(weights: pd.Series, share: float) -> float | Absent | None:
    """The upper edge of its bin. None if nothing was counted."""
    reached = weights.index[(weights.cumsum() >= share * weights.sum()) & (weights > 0)]
    if not len(reached):
        return None
    return float(reached[0]) if np.isfinite(reached[0]) else Absent("over 10 s, or never")


def find_cautions(summary: dict[str, Any]) -> Iterator[str]:
    for group in ("beacons", "broadcasts"):
        figures = summary[group]
        if figures["sent"] and figures["awareness_m"] is None and group == "beacons":
            yield (
                "no radio was expected to receive a beacon, so there is no PRR. Check "
                "traffic.equipped_ratio, and range_m and margin_m under trace.reception."
            )
        elif figures["range_90_m"] and figures["range_90_m"] == figures["farthest_m"]:
            yield (
                f"the {group}' PRR is above 90 % at every distance with enough samples, so their "
                f"range of {figures['range_90_m']:g} m is only a lower bound."
            )


def _sum_by(
    run: StoredRun, table: str, key: str, columns: list[str], filters: dict[str, Any]
) -> pd.DataFrame:
    parts = [
        rows.groupby(rows[key].fillna(np.inf))[columns].sum()
        for rows in batches(run, table, [key, *columns], **filters)
    ]
    if not parts:
        return pd.DataFrame(columns=columns, index=pd.Index([], int, name=key), dtype=int)
    return pd.concat(parts).groupby(level=0).sum()


def _in_bins(counts: pd.DataFrame, bin_m: int) -> pd.DataFrame:
    table = counts.groupby(-(-counts.index // bin_m) * bin_m).sum()
    table.insert(2, "prr", table.received / table.expected)
    lost = table.expected - table.received
    table.insert(3, "weak_signal", lost - table[CAUSES].sum(axis=1))
    return table.rename_axis("distance_m").reset_index()
