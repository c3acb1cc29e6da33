"""The headline figures, as the command and the report both show them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cosim.scenario.plugins import Headline
from cosim.scenario.registry import registry
from cosim.scenario.user_code import blamed


def _with_loss(name: str) -> Callable[[dict[str, Any]], str]:
    """A latency is of the delivered packets alone, so it never stands without the loss."""
    return lambda figures: f"{figures[name]:.1f} ms, {1 - figures['delivery_ratio']:.1%} lost"


_SHARE, _COUNT = "{:.1%}", "{:,}"
_MEDIAN, _TAIL = _with_loss("latency_p50_ms"), _with_loss("latency_p99_ms")
_packets = partial(Headline, needs_packets=True)


def _of_reception(group: str, title: str) -> list[Headline]:
    def near(name: str, form: str) -> Callable[[dict[str, Any]], str]:
        return lambda figures: f"{form.format(figures[name])} within {figures['awareness_m']:g} m"

    def reach(figures: dict[str, Any]) -> str:
        is_bound = figures["range_90_m"] == figures["farthest_m"]
        return f"{'over ' * is_bound}{figures['range_90_m']:.0f} m"

    rows: list[tuple[str, str, str | Callable[[dict[str, Any]], str], str]] = [
        ("PRR", "prr", near("prr", _SHARE), "Packet reception ratio: of all the radios there"),
        ("range", "range_90_m", reach, "Where the PRR first falls below 90 %"),
        ("PIR, median", "pir_p50_ms", "{:g} ms", "Between two receptions from one sender"),
        ("PIR, 99th percentile", "pir_p99_ms", "{:g} ms", ""),
        ("age, median", "age_p50_ms", "{:g} ms", "Of the newest that a neighbour has, over time"),
        ("CBR", "cbr", _SHARE, "Channel busy ratio, with all traffic"),
    ]
    return [
        _packets(f"{title}: {label}", f"{group}.{name}", form, meaning)
        for label, name, form, meaning in rows
    ]


_OF_VEHICLES = [
    Headline("Vehicles, mean", "vehicles.mean", "{:.1f}"),
    Headline(
        "Equipped",
        "vehicles.equipped_ratio",
        lambda figures: f"{figures['equipped_ratio']:.1%}" * (figures["equipped_ratio"] < 1),
    ),
    _packets("Beacons sent", "beacons.sent", _COUNT),
    *_of_reception("beacons", "Beacons"),
]
_OF_PATHS = [
    Headline(
        "Direct link fails",
        "warnings.direct_failure_ratio",
        _SHARE,
        "The link to the base station is not above the threshold",
    ),
    Headline(
        "Vehicles warned",
        "warnings.warned_ratio",
        _SHARE,
        "The controller expected that it might fail",
    ),
    Headline(
        "Paths qualified",
        "paths.qualified_ratio",
        _SHARE,
        "Every link is above the threshold and stays in range for a cycle, within the hop limit",
    ),
    Headline("Qualified, if warned", "warned_paths.qualified_ratio", _SHARE),
    Headline("Path strength, mean", "paths.strength_dbm", "{:.1f} dBm", "Of its weakest link"),
    Headline("Hops, mean", "paths.hops", "{:.2f}"),
]
_OF_PACKETS = [
    _packets("Service packets sent", "service.sent", _COUNT),
    _packets("Delivered", "service.delivered", _COUNT),
    _packets("Dropped", "service.dropped", _COUNT),
    _packets("In flight at the end", "service.in_flight", _COUNT),
    _packets("On time (100 ms)", "service.on_time_ratio", _SHARE),
    _packets("Latency if delivered, median", "service.latency_p50_ms", _MEDIAN),
    _packets("Latency if delivered, 99th percentile", "service.latency_p99_ms", _TAIL),
    _packets(
        "Streams interrupted",
        "streams.interruptions_per_hour",
        lambda figures: (
            f"{figures['interruptions']:,} times: {figures['interruptions_per_hour']:,.0f} an hour"
        ),
        "The cloud had nothing fresh from a streaming vehicle for over 200 ms; per vehicle-hour",
    ),
    _packets("Applications' unicasts sent", "applications.sent", _COUNT),
    _packets("Unicasts delivered", "applications.delivered", _COUNT),
    _packets("Unicast latency if delivered, median", "applications.latency_p50_ms", _MEDIAN),
    _packets("Applications' broadcasts sent", "broadcasts.sent", _COUNT),
    _packets("Receptions", "broadcasts.received", _COUNT),
    _packets(
        "Received, of radios in range",
        "broadcasts.delivery_ratio",
        _SHARE,
        "Of those with a signal strong enough to decode",
    ),
    _packets("Broadcast latency if received, median", "broadcasts.latency_p50_ms", _MEDIAN),
    *_of_reception("broadcasts", "Broadcasts"),
]
_NONE = "–"


def has_paths(summary: dict[str, Any]) -> bool:
    """With no base station, the paths to one are not worth showing."""
    return summary.get("base_stations") != 0


def headline_rows(summaries: list[dict[str, Any]]) -> list[tuple[Headline, list[str]]]:
    """Each with a text for each run. A figure that no run has is left out."""
    of_plugins = [headline for table in registry().tables.values() for headline in table.headlines]
    rows = []
    of_paths = _OF_PATHS if any(map(has_paths, summaries)) else []
    for headline in [*_OF_VEHICLES, *of_paths, *of_plugins, *_OF_PACKETS]:
        with blamed(f"the headline {headline.title!r}", logs_traceback=False):
            texts = [_text(headline, summary) for summary in summaries]
        if any(texts):
            rows.append((headline, [text or _NONE for text in texts]))
    return rows


def _text(headline: Headline, summary: dict[str, Any]) -> str | None:
    group, name = headline.figure.split(".")
    figures = summary.get(group, {})
    # "Delivered 0" of traffic that did not exist would read as a failure.
    is_void = headline.needs_packets and (summary["fidelity"] == "link" or figures.get("sent") == 0)
    is_unlisted = group == "broadcasts" and name == "received" and not figures.get("expected")
    if is_void or is_unlisted:
        return None
    if figures.get(name) is None:
        reason = figures.get("absent", {}).get(name)
        return reason and f"{_NONE} ({reason})"
    form = headline.form
    return form.format(figures[name]) if isinstance(form, str) else form(figures)
