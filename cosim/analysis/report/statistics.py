"""What the report's charts show. Unlike the replay, these use every row of the run."""

from typing import Any

import numpy as np
import pandas as pd

from cosim.analysis import tallies
from cosim.analysis.broadcasts import receptions
from cosim.analysis.report.frames import rounded
from cosim.analysis.run import Run
from cosim.analysis.unicasts import Unicasts
from cosim.results.stored_run import kinds_of

_PREFIXES = {"service": "", "other": "applications, "}
_SHARES = np.concatenate([np.linspace(0, 0.99, 100), [0.995, 0.999]])


def build_statistics(run: Run) -> dict[str, Any]:
    applications = kinds_of(run, "application")
    heard = receptions(run, kind=applications)
    heard_ms = heard.latency_ms[heard.fate != "in_flight"]
    latencies = {
        "service": _unicast_latencies(run, kinds_of(run, "service")),
        "applications' unicasts": _unicast_latencies(run, applications),
        "applications' broadcasts": describe_distribution(heard_ms) if len(heard_ms) else None,
    }
    losses = tallies.losses(run, kind=kinds_of(run, "service", "application"))
    losses["of"] = [_PREFIXES.get(kind, f"{kind}, ") for kind in losses.kind]
    return {
        "latencies": {name: shown for name, shown in latencies.items() if shown},
        "packetLosses": [
            [row.of + row.cause, row.share] for row in losses[losses.unit == "packet"].itertuples()
        ],
        **{
            f"{unit}Losses": [
                [f"{row.of}{row.link}: {row.cause}", row.share]
                for row in losses[losses.unit == unit].itertuples()
            ]
            for unit in ("frame", "reception")
        },
    }


def _unicast_latencies(run: Run, kinds: list[str]) -> dict[str, Any] | None:
    packets = Unicasts(run, kinds)
    return _describe(packets.latencies_ms, packets.decided) if packets.decided else None


def describe_distribution(values: pd.Series) -> dict[str, Any]:
    return _describe(values.dropna().to_numpy(copy=True), len(values))


def _describe(present: np.ndarray, count: int) -> dict[str, Any]:
    """Quantiles of what has a value, which is reordered, and the share of `count` that has none."""
    quantiles = np.quantile(present, _SHARES, overwrite_input=True) if len(present) else []
    points = [
        [rounded(value, 2), rounded(share, 3)]
        for value, share in zip(quantiles, _SHARES, strict=False)
    ]
    return {"points": points, "missing": 1 - len(present) / count if count else 0}
