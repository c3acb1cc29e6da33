"""The charts of latency and loss. Unlike the replay, these use every row of the run."""

from collections.abc import Iterator

import numpy as np

from cosim.analysis import tallies
from cosim.analysis.broadcasts import receptions
from cosim.analysis.report.chart import Chart
from cosim.analysis.run import Run
from cosim.analysis.unicasts import Unicasts
from cosim.results.stored_run import kinds_of

_SHARES = np.concatenate([np.linspace(0, 0.99, 100), [0.995, 0.999]])
_PREFIXES = {"service": "", "other": "applications: "}
_CAUSES = {
    "no_coverage": "no base station in reach",
    "no_route": "no route found",
    "retries_exhausted": "every attempt on a hop failed",
    "receiver_gone": "the receiver had left",
    "no_link": "the next hop did not answer",
    "queue_full": "a queue was full",
    "expired": "waited too long in a queue",
    "congestion": "held back for congestion",
    "switched_off": "its holder left or went off",
    "too_large": "too large for the radio",
    "weak_signal": "signal too weak",
    "half_duplex": "the receiver was sending",
    "out_of_range": "no signal",
}
_LOSSES = {
    "packet": ("Packets lost for good", "of those sent (%)", ""),
    "frame": (
        "Failed attempts on single hops",
        "of the attempts on that link (%)",
        "Most are mended by a repeat. The sidelink is between vehicles; the uplink and the "
        "downlink are to and from a base station.",
    ),
    "reception": ("Broadcasts missed", "of the radios in range (%)", ""),
}


def chart_packets(run: Run) -> Iterator[Chart]:
    applications = kinds_of(run, "application")
    for name, kinds in (("the service", kinds_of(run, "service")), ("unicasts", applications)):
        if kinds and (packets := Unicasts(run, kinds)).decided:
            yield _chart_latency(name, packets.latencies_ms, packets.decided, {"on time": 100})
    heard = receptions(run, kind=applications)
    if len(heard_ms := heard.latency_ms[heard.fate != "in_flight"]):
        yield _chart_latency("broadcasts", heard_ms.dropna().to_numpy(copy=True), len(heard_ms), {})

    losses = tallies.losses(run, kind=kinds_of(run, "service", "application"))
    for unit, (title, y_title, note) in _LOSSES.items():
        bars = []
        for row in losses[losses.unit == unit].sort_values("share", ascending=False).itertuples():
            link = f"{row.link}: " if unit == "frame" else ""
            cause = _CAUSES.get(row.cause, row.cause.replace("_", " "))
            bars.append((_PREFIXES.get(row.kind, f"{row.kind}: ") + link + cause, 100 * row.share))
        yield Chart("Latency and loss", title, "cause", y_title, {"": bars}, note)


def _chart_latency(
    name: str, latencies_ms: np.ndarray, count: int, marks: dict[str, float]
) -> Chart:
    delivered = len(latencies_ms) / count
    return Chart(
        "Latency and loss",
        f"Latency of {name}",
        "latency (ms)",
        "arrived by then (%)",
        {"": [(ms, 100 * delivered * share) for ms, share in list_quantiles(latencies_ms)]},
        note="A lost packet never arrives, so the curve ends below 100 % by the share lost.",
        x_marks=marks,
        y_span=(0, 100),
    )


def list_quantiles(values: np.ndarray) -> list[tuple[float, float]]:
    """Each with its share. The values are reordered, which saves a copy of millions."""
    quantiles = np.quantile(values, _SHARES, overwrite_input=True) if len(values) else []
    return list(zip(quantiles, _SHARES, strict=False))
