"""A run's headline figures. They are read back from its tables, so the two cannot disagree."""

import math
from collections import Counter
from typing import Any

import msgspec
import pandas as pd

from cosim.analysis.absent import explain_absent, find_too_few
from cosim.analysis.broadcasts import receptions
from cosim.analysis.reception import summarise_reception
from cosim.analysis.recorded import summarise_recorded
from cosim.analysis.streams import summarise_streams
from cosim.analysis.unicasts import Unicasts
from cosim.base.writing import finite_or_none
from cosim.results.folder import FORMAT_VERSION
from cosim.results.stored_run import StoredRun, batches, kinds_of, recorded_span_s, scan
from cosim.scenario.parameters import Parameters
from cosim.scenario.plugins import resolve
from cosim.scenario.registry import registry
from cosim.scenario.user_code import blamed

# Counts by these names are always there, so that one of zero is not mistaken for one not taken.
_CHOICES = ("direct", "kept")
_DROPS: tuple[str, ...] = ("no_coverage", "no_route", "queue_full", "expired", "retries_exhausted")
_DROPS += ("receiver_gone", "switched_off", "too_large", "no_link")
_OUTCOMES: tuple[str, ...] = ("delivered", "segment_delivered", "collision", "weak_signal")
_OUTCOMES += ("half_duplex", "out_of_range", "receiver_gone")
_LEAST_IN_PHASE = 3
_RELAY_HEADER_BYTES = 8  # Of one hop
_GROUPS: tuple[str, ...] = ("format_version", "method", "fidelity", "vehicles", "paths", "packets")
_GROUPS += (
    "warned_paths",
    "warnings",
    "service",
    "applications",
    "broadcasts",
    "beacons",
    "base_stations",
    "recorded",
    "streams",
)

Figures = dict[str, Any]


def summarise(run: StoredRun, traffic: Figures) -> Figures:
    def read(name: str, *columns: str, **filters: object) -> pd.DataFrame:
        return scan(run, name, columns, **filters).to_table().to_pandas(strings_to_categorical=True)

    start_s, end_s = recorded_span_s(run)
    cycles = round((end_s - start_s) / Parameters.cycle_s)
    vehicles = read("vehicles", "time_s", "vehicle", "speed_mps")
    scores = ("qualified", "strength_dbm", "connectivity", "hops")
    paths = read("paths", *scores, "warned", "chosen_by", "planned_by", "direct_dbm")
    applications = kinds_of(run, "application")
    others = read("journeys", "sent_s", "source", "destination", kind=applications)
    choices = (*_CHOICES, *registry().reasons)
    summary: Figures = {
        "format_version": FORMAT_VERSION,
        "method": run.scenario["controller"]["method"],
        "fidelity": run.scenario["network"]["fidelity"],
        "base_stations": len(run.manifest["base_stations_m"]),
        "vehicles": {
            "mean": len(vehicles) / cycles if cycles else None,
            "equipped_ratio": len(paths) / len(vehicles) if len(vehicles) else None,
            "total": int(vehicles.vehicle.nunique()),
            "speed_mps": mean_of(vehicles.speed_mps),
            "first_seen_s": finite_or_none(vehicles.time_s.min()),
            "last_seen_s": finite_or_none(vehicles.time_s.max()),
            "empty_s": (cycles - vehicles.time_s.nunique()) * Parameters.cycle_s,
            **traffic,
        },
        "paths": _path_figures(paths) | {"chosen_by": counts_of(paths.chosen_by, choices)},
        "warned_paths": _path_figures(paths[paths.warned]),
        "warnings": _warning_figures(paths, run.scenario["controller"]["rss_threshold_dbm"]),
        "service": _service_figures(Unicasts(run, ["service"])),
        "streams": summarise_streams(run),
        "applications": _service_figures(Unicasts(run, applications))
        | {"in_phase_ratio": _in_phase_ratio(others)},
        "broadcasts": _broadcast_figures(receptions(run, kind=applications))
        | {"sent": int(others.destination.isna().sum())}
        | summarise_reception(run, applications),
        "beacons": _beacon_figures(run) | summarise_reception(run, ["beacon"]),
        "recorded": summarise_recorded(run),
        **_figures_of_plugins(run),
        "packets": _packet_figures(run),
    }
    sampled = ("service", "applications", "broadcasts", "beacons")
    return summary | {group: explain_absent(summary[group]) for group in sampled}


def _figures_of_plugins(run: StoredRun) -> Figures:
    figures: Figures = {}
    for table in registry().tables.values():
        if table.summarise and run.has(table.name):
            with blamed(f"the table {table.name}", logs_traceback=False):
                groups = _as_json(resolve(table.summarise)(run))
                if not isinstance(groups, dict) or not all(map(_is_group, groups.values())):
                    raise TypeError("summarise must give {group: {name: number}}")
                if taken := groups.keys() & {*_GROUPS, *figures}:
                    raise ValueError(f"the summary has a group {min(taken)} already: give another")
            figures |= groups
    return figures


def _is_group(figures: object) -> bool:
    """A sweep averages each value, and passes over deeper ones."""
    kinds = (int, float, dict, type(None))
    return isinstance(figures, dict) and all(isinstance(f, kinds) for f in figures.values())


def _as_json(content: object) -> Any:
    """NumPy's numbers become plain ones, and NaN null."""
    return msgspec.json.decode(msgspec.json.encode(content, enc_hook=lambda value: value.tolist()))


def _packet_figures(run: StoredRun) -> Figures:
    kinds, outcomes = (Counter(dict.fromkeys(names, 0)) for names in (kinds_of(run), _OUTCOMES))
    control = kinds_of(run, "control")
    frames = air_bytes = control_bytes = 0
    for rows in batches(run, "packets", ["frame", "kind", "outcome", "size_bytes"]):
        # A broadcast has a row for each receiver, and is on the air once.
        on_air = rows[rows.frame.diff().fillna(rows.frame.iloc[0] - frames) > 0]
        air_bytes += int(on_air.size_bytes.sum())
        control_bytes += int(on_air.size_bytes[on_air.kind.isin(control)].sum())
        kinds.update(counts_of(rows.kind))
        outcomes.update(counts_of(rows.outcome))
        frames = int(rows.frame.max())
    return {
        "rows": kinds.total(),
        "frames": frames,
        "air_bytes": air_bytes,
        "control_bytes": control_bytes,
        "rows_by_kind": dict(sorted(kinds.items())),
        "rows_by_outcome": dict(sorted(outcomes.items())),
    }


def _path_figures(paths: pd.DataFrame) -> Figures:
    return {
        "count": len(paths),
        "qualified_ratio": mean_of(paths.qualified),
        "no_path_ratio": mean_of(paths.strength_dbm.isna()),
        "strength_dbm": mean_of(paths.strength_dbm),
        "connectivity": mean_of(paths.connectivity),
        "hops": mean_of(paths.hops),
    }


def _warning_figures(paths: pd.DataFrame, threshold_dbm: float) -> Figures:
    """Recall alone would reward warning everyone."""
    fails = ~(paths.direct_dbm > threshold_dbm)
    warned = paths.warned if paths.planned_by.notna().any() else paths.warned * math.nan
    return {
        "direct_failure_ratio": mean_of(fails),
        "warned_ratio": mean_of(warned),
        "recall": mean_of(warned[fails]),
        "false_alarm_ratio": mean_of(warned[~fails]),
    }


def _service_figures(packets: Unicasts) -> Figures:
    dropped = dict(sorted((dict.fromkeys(_DROPS, 0) | packets.fates).items()))
    delivered, in_flight = dropped.pop("delivered", 0), dropped.pop("in_flight", 0)
    decided = packets.decided
    return {
        "sent": packets.fates.total(),
        "transmitted": packets.transmitted,
        "delivered": delivered,
        "dropped": decided - delivered,
        "dropped_by_reason": dropped,
        "in_flight": in_flight,
        "delivery_ratio": delivered / decided if decided else None,
        "loss_ratio": (decided - delivered) / decided if decided else None,
        "on_time_ratio": packets.on_time / packets.judged if packets.judged else None,
        "latency_p50_ms": packets.find_latency_ms(0.5),
        "latency_p99_ms": packets.find_latency_ms(0.99),
    }


def _broadcast_figures(heard: pd.DataFrame) -> Figures:
    decided = heard.fate[heard.fate != "in_flight"]
    return {
        "expected": len(decided),
        "received": int((decided == "delivered").sum()),
        "delivery_ratio": mean_of(decided == "delivered"),
        "loss_ratio": mean_of(decided != "delivered"),
        "latency_p50_ms": finite_or_none(heard.latency_ms.quantile(0.5)),
        "latency_p99_ms": find_too_few(heard.latency_ms.count(), 0.99)
        or finite_or_none(heard.latency_ms.quantile(0.99)),
    }


def _beacon_figures(run: StoredRun) -> Figures:
    fates: Counter[str] = Counter()
    size_bytes = 0
    for rows in batches(run, "journeys", ["fate", "size_bytes"], kind="beacon"):
        fates.update(counts_of(rows.fate))
        size_bytes += int(rows.size_bytes.sum()) + _RELAY_HEADER_BYTES * len(rows)
    sent = fates.total()
    unsent = {fate: n for fate, n in fates.items() if fate not in ("broadcast", "in_flight")}
    return {
        "sent": sent,
        "dropped": sum(unsent.values()),
        "dropped_by_reason": unsent,
        "packet_bytes": size_bytes / sent if sent else None,
    }


def _in_phase_ratio(journeys: pd.DataFrame) -> float | None:
    """The share of packets that left at the very instant at which other stations sent theirs."""
    return mean_of(journeys.groupby("sent_s").source.transform("nunique") >= _LEAST_IN_PHASE)


def mean_of(values: pd.Series) -> float | None:
    return finite_or_none(values.astype(float).mean())


def counts_of(values: pd.Series, always: tuple[str, ...] = ()) -> dict[str, int]:
    counts = {str(name): int(count) for name, count in values.value_counts().items() if count}
    return dict(sorted((dict.fromkeys(always, 0) | counts).items()))
