"""What the report says and draws of V2V broadcasts."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from cosim.analysis.report.chart import Chart
from cosim.analysis.run import Run
from cosim.plugins.beacons import reception
from cosim.results.stored_run import kinds_of

_MOST_POINTS = 40
_LAST_SHOWN_SHARE = 0.995
_CAUSES = {
    "weak_signal": "signal too weak",
    "collision": "collision",
    "half_duplex": "receiver was sending",
    "unsent": "never sent",
}
_GROUPS = {"beacons": "beacon", "broadcasts": "application's broadcast"}

_chart = partial(Chart, "Broadcasts between vehicles", y_span=(0, 100))


def list_findings(run: Run) -> Iterator[str]:
    for group, packet in _GROUPS.items():
        figures = run.summary.get(group, {})
        if figures.get("prr") is not None:
            far = figures.get("far_prr")
            yield (
                f"Each {packet} reached {figures['prr']:.1%} of the radios within "
                f"{figures['awareness_m']:g} m, on average"
                + ("." if far is None else f", and {far:.1%} of those at that distance.")
            )


def list_doubts(run: Run) -> Iterator[str]:
    is_counted = any(run.summary.get(group, {}).get("prr") is not None for group in _GROUPS)
    margin_m = run.scenario["trace"].get("reception", {}).get("margin_m")
    has_margin = run.scenario["map"].get("highway") if margin_m is None else margin_m
    if is_counted and not has_margin:
        yield "Nothing interferes from beyond the map, so reception near its edge is too good."


def chart_broadcasts(run: Run) -> Iterator[Chart]:
    kinds = reception.list_counted_kinds(run)
    of_others = set(kinds_of(run, "beacon")) - {"beacon"}  # Their plug-ins draw them
    for kind in (kind for kind in kinds if kind not in of_others):
        name = {"beacon": "beacons", "other": "applications' broadcasts"}.get(
            kind, f"{kind} packets"
        )
        yield from _chart_kind(run, kind, name)
    if kinds:
        loads = 100 * run.read("channel_load", ["time_s", "cbr"]).set_index("time_s").cbr
        mean, spread = loads.groupby(level=0).mean(), loads.groupby(level=0).std(ddof=0)
        rows = zip(mean.index, mean, mean - spread, mean + spread, strict=True)
        yield _chart(
            "Channel busy ratio (CBR)",
            "time (s)",
            "CBR (%)",
            {"": list(rows)},
            note="The share that a radio senses in use. The band is ± σ over the radios.",
        )


def _chart_kind(run: Run, kind: str, name: str) -> Iterator[Chart]:
    finest = reception.by_distance(run, reception.STORED_BIN_M, kind=kind)
    # The long tail in which nothing arrives would squeeze the curve into a corner.
    heard_to_m = finest.distance_m[finest.prr > 0.01].max() if finest.prr.max() > 0.01 else np.inf
    last_m = min(finest.distance_m.max(), 1.2 * heard_to_m + 50)
    bin_m = next((m for m in (10, 20, 25, 50, 100, 200) if last_m / m <= _MOST_POINTS), 500)
    curve = reception.by_distance(run, bin_m, kind=kind).query("distance_m - @bin_m < @last_m")

    def across(column: str) -> list[tuple[float, float]]:
        shares = 100 * curve[column] / curve.expected
        return list(zip(curve.distance_m - bin_m / 2, shares, strict=True))

    awareness_m = run.scenario["trace"]["reception"]["awareness_m"]
    yield _chart(
        f"Reception of {name}",
        "distance (m)",
        "PRR (%)",
        {"": across("received")},
        note="The packet reception ratio (PRR) is the share that received, of all the radios at "
        "that distance. Each point is the middle of its bin.",
        y_marks={"90 %": 90},
    )
    causes = {words: across(cause) for cause, words in _CAUSES.items() if curve[cause].any()}
    yield _chart(
        f"Why {name} were missed", "distance (m)", "of the radios there (%)", causes, y_span=None
    )
    times = reception.freshness(run, kind=kind)
    yield _chart(
        f"Gaps between {name}",
        "gap (ms)",
        "of gaps, at or below (%)",
        {"": _cumulate(times.gaps)},
        note=f"The packet inter-reception time (PIR), for pairs within {awareness_m:g} m.",
    )
    yield _chart(
        f"Age of {name}",
        "age (ms)",
        "of the time, at or below (%)",
        {"": _cumulate(times.age_s)},
        note="How old the newest packet is that a neighbour holds. A pair that has heard nothing "
        "keeps the curve below 100 %.",
    )


def _cumulate(weights: pd.Series) -> list[tuple[float, float]]:
    if not weights.sum():
        return []
    shares = weights[np.isfinite(weights.index)].cumsum() / weights.sum()
    is_shown = shares.shift(fill_value=0) < _LAST_SHOWN_SHARE * shares.max()
    return list((100 * shares[is_shown]).items())
