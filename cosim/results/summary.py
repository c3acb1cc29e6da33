"""A run's headline figures. They are read back from its tables, so the two cannot disagree."""

import math
from collections import Counter
from typing import Any

import pandas as pd

from cosim.analysis.broadcasts import receptions
from cosim.analysis.run import Run, batches, has_column, recorded_span_s, scan
from cosim.analysis.tallies import DATA_KINDS
from cosim.files import finite_or_none
from cosim.results.folder import FORMAT_VERSION
from cosim.scenario.keys import PACKET_KINDS
from pyrope.parameters import Parameters

ON_TIME_MS = 100

# Counts by these names are always there, so that one of zero is not mistaken for one not taken.
_CHOICES = ("direct", "path1", "path2", "path3", "mended", "fallback", "kept")
_DROPS: tuple[str, ...] = ("no_coverage", "no_route", "queue_full", "expired", "retries_exhausted")
_DROPS += ("receiver_gone", "switched_off", "too_large")
_OUTCOMES = ("delivered", "segment_delivered", "collision", "weak_signal", "half_duplex")
_LEAST_IN_PHASE = 3

Figures = dict[str, Any]


def summarise(run: Run, traffic: Figures) -> Figures:
    def read(name: str, *columns: str, **filters: str) -> pd.DataFrame:
        return scan(run, name, columns, **filters).to_table().to_pandas(strings_to_categorical=True)

    start_s, end_s = recorded_span_s(run)
    cycles = round((end_s - start_s) / Parameters.cycle_s)
    vehicles = read("vehicles", "time_s", "vehicle", "speed_mps")
    scores = ("qualified", "strength_dbm", "connectivity", "hops")
    paths = read("paths", *scores, "warned", "chosen_by", "planned_by", "direct_dbm")
    service = read("journeys", "fate", "sent_s", "latency_ms", "frames", kind="service")
    others = read("journeys", *service.columns, "source", "destination", kind="other")
    lcms = read("packets", "packet_id", "outcome", kind="lcm")
    checks = read("candidates", "verdict", "sound")
    checked = checks[checks.verdict.isin(["qualified", "failed"])]
    return {
        "format_version": FORMAT_VERSION,
        "method": run.scenario["controller"]["method"],
        "fidelity": run.scenario["network"]["fidelity"],
        "vehicles": {
            "mean": len(vehicles) / cycles if cycles else None,
            "total": int(vehicles.vehicle.nunique()),
            "speed_mps": _mean(vehicles.speed_mps),
            "first_seen_s": finite_or_none(vehicles.time_s.min()),
            "last_seen_s": finite_or_none(vehicles.time_s.max()),
            "empty_s": (cycles - vehicles.time_s.nunique()) * Parameters.cycle_s,
            **traffic,
        },
        "paths": _path_figures(paths) | {"chosen_by": _counts(paths.chosen_by, _CHOICES)},
        "warned_paths": _path_figures(paths[paths.warned]),
        "warnings": _warning_figures(paths, run.scenario["controller"]["rss_threshold_dbm"]),
        "service": _service_figures(service, end_s),
        "applications": _service_figures(others[others.destination.notna()], end_s)
        | {"in_phase_ratio": _in_phase_ratio(others)},
        "broadcasts": _broadcast_figures(receptions(run, kind="other")),
        "verification": {
            "lcm_sent": int(lcms.packet_id.nunique()),
            "lcm_received": int((lcms.outcome == "delivered").sum()),
            "mended": int((paths.chosen_by == "mended").sum()),
            "candidates": _counts(checks.verdict),
            "failed_ratio": _mean(checked.verdict == "failed"),
            "failed_though_sound_ratio": _mean(
                (checked.verdict == "failed") & checked.sound.eq(True)
            ),
            **_order_figures(run),
        },
        "packets": _packet_figures(run),
    }


def _order_figures(run: Run) -> Figures:
    kinds = ["check_order", "path_order"]
    if not has_column(run, "journeys", "attempt"):
        sent = scan(run, "journeys", [], kind=kinds).count_rows()
        return {"orders_sent": sent, "orders_repeated": 0}
    first, second = (scan(run, "journeys", [], kind=kinds, attempt=n).count_rows() for n in (1, 2))
    return {"orders_sent": first, "orders_repeated": second}


def _packet_figures(run: Run) -> Figures:
    kinds, outcomes = Counter(dict.fromkeys(PACKET_KINDS, 0)), Counter(dict.fromkeys(_OUTCOMES, 0))
    frames = air_bytes = control_bytes = 0
    for rows in batches(run, "packets", ["frame", "kind", "outcome", "size_bytes"]):
        # A broadcast has a row for each receiver, and is on the air once.
        on_air = rows[rows.frame.diff().fillna(rows.frame.iloc[0] - frames) > 0]
        air_bytes += int(on_air.size_bytes.sum())
        control_bytes += int(on_air.size_bytes[~on_air.kind.isin(DATA_KINDS)].sum())
        kinds.update(_counts(rows.kind))
        outcomes.update(_counts(rows.outcome))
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
        "qualified_ratio": _mean(paths.qualified),
        "no_path_ratio": _mean(paths.strength_dbm.isna()),
        "strength_dbm": _mean(paths.strength_dbm),
        "connectivity": _mean(paths.connectivity),
        "hops": _mean(paths.hops),
    }


def _warning_figures(paths: pd.DataFrame, threshold_dbm: float) -> Figures:
    """Recall alone would reward warning everyone."""
    fails = ~(paths.direct_dbm > threshold_dbm)
    warned = paths.warned if paths.planned_by.notna().any() else paths.warned * math.nan
    return {
        "direct_failure_ratio": _mean(fails),
        "warned_ratio": _mean(warned),
        "recall": _mean(warned[fails]),
        "false_alarm_ratio": _mean(warned[~fails]),
    }


def _service_figures(service: pd.DataFrame, end_s: float) -> Figures:
    dropped = _counts(service.fate, _DROPS)
    delivered, in_flight = dropped.pop("delivered", 0), dropped.pop("in_flight", 0)
    # A packet of the last moments has not had its full time, whether or not it needed it.
    judged = service[service.sent_s <= end_s - ON_TIME_MS / 1000]
    return {
        "sent": len(service),
        "transmitted": int((service.frames > 0).sum()),
        "delivered": delivered,
        "dropped": sum(dropped.values()),
        "dropped_by_reason": dropped,
        "in_flight": in_flight,
        "delivery_ratio": _mean(service.fate[service.fate != "in_flight"] == "delivered"),
        "loss_ratio": _mean(service.fate[service.fate != "in_flight"] != "delivered"),
        "on_time_ratio": _mean(judged.latency_ms <= ON_TIME_MS),
        "latency_p50_ms": finite_or_none(service.latency_ms.quantile(0.5)),
        "latency_p99_ms": finite_or_none(service.latency_ms.quantile(0.99)),
    }


def _broadcast_figures(heard: pd.DataFrame) -> Figures:
    decided = heard.fate[heard.fate != "in_flight"]
    return {
        "sent": int(heard.packet_id.nunique()),
        "expected": len(decided),
        "received": int((decided == "delivered").sum()),
        "delivery_ratio": _mean(decided == "delivered"),
        "loss_ratio": _mean(decided != "delivered"),
        "latency_p50_ms": finite_or_none(heard.latency_ms.quantile(0.5)),
        "latency_p99_ms": finite_or_none(heard.latency_ms.quantile(0.99)),
    }


def _in_phase_ratio(journeys: pd.DataFrame) -> float | None:
    """The share of packets that left at the very instant at which other stations sent theirs."""
    return _mean(journeys.groupby("sent_s").source.transform("nunique") >= _LEAST_IN_PHASE)


def _mean(values: pd.Series) -> float | None:
    return finite_or_none(values.astype(float).mean())


def _counts(values: pd.Series, always: tuple[str, ...] = ()) -> dict[str, int]:
    counts = {str(name): int(count) for name, count in values.value_counts().items() if count}
    return dict(sorted((dict.fromkeys(always, 0) | counts).items()))
