"""What this plug-in adds. Every process imports this, so its code is only named."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from cosim.scenario.plugins import Headline, MessageKind, Plugin, ReportPart, Table, count_headline

_HERE, _PACKAGE = Path(__file__).parent, "cosim.plugins.beacons"
_SHARE = "{:.1%}"
_packets = partial(Headline, needs_packets=True)


def _of_reception(group: str, title: str) -> list[Headline]:
    def at(name: str, where: str) -> Callable[[dict[str, Any]], str]:
        return lambda figures: f"{figures[name]:.1%} {where} {figures['awareness_m']:g} m"

    def reach(figures: dict[str, Any]) -> str:
        is_bound = figures["range_90_m"] == figures["farthest_m"]
        return f"{'over ' * is_bound}{figures['range_90_m']:.0f} m"

    def make(label: str, name: str, *given: Any, **more: Any) -> Headline:
        return _packets(f"{title}: {label}", f"{group}.{name}", *given, **more)

    key = partial(make, is_key=True, better="higher")
    time = partial(make, form="{:g} ms", better="lower")
    is_printed = group == "beacons"
    return [
        key(
            "mean PRR",
            "prr",
            at("prr", "over 0 to"),
            "Packet reception ratio: the share of the radios there that received",
            in_sweeps=is_printed,
        ),
        key(
            "PRR at the far end",
            "far_prr",
            at("far_prr", "at"),
            "Of the radios at just that distance",
        ),
        key("range", "range_90_m", reach, "Where the PRR first falls below 90 %"),
        time(
            "PIR, median",
            "pir_p50_ms",
            meaning="Packet inter-reception time: between two receptions from one sender",
        ),
        time("PIR, 99th percentile", "pir_p99_ms"),
        time("age, median", "age_p50_ms", meaning="Of the newest that a neighbour has, over time"),
        make(
            "CBR",
            "cbr",
            _SHARE,
            "Channel busy ratio: the share of the channel in use",
            in_sweeps=is_printed,
            is_key=True,
        ),
    ]


def _table(name: str, columns: dict[str, type]) -> Table:
    return Table(
        name,
        {"time_s": float} | columns,
        is_wanted=attrgetter("may_broadcast"),
        from_switchover=f"{_PACKAGE}.counts:list_{name}",
        if_absent="Run it with beacons, as in --set beacons.hz=10, or applications that broadcast",
    )


PLUGIN = Plugin(
    extends={
        "Scenario": f"{_PACKAGE}.keys:BeaconScenario",
        "Trace": f"{_PACKAGE}.keys:BeaconTrace",
        "RoadsideUnit": f"{_PACKAGE}.keys:BeaconRoadsideUnit",
        "Run": f"{_PACKAGE}.summary:BeaconRun",
    },
    message_kinds=[MessageKind("beacon", 50403, "beacon", code=11)],
    dissectors=[_HERE / "beacon.lua"],
    protocol=f"{_PACKAGE}.protocol:Beaconing",
    prepare=f"{_PACKAGE}.preparation:prepare",
    tables=[
        _table(
            "reception",
            {"kind": str, "link": str, "distance_m": int, "expected": int, "received": int}
            | {"collision": int, "half_duplex": int, "unsent": int},
        ),
        _table(
            "freshness", {"kind": str, "link": str, "up_to_ms": float, "gaps": int, "age_s": float}
        ),
        _table("channel_load", {"station": str, "cbr": float}),
    ],
    summarise=f"{_PACKAGE}.summary:summarise_broadcasts",
    summary_cautions=f"{_PACKAGE}.reception:find_cautions",
    headlines=[
        count_headline("Beacons sent", "beacons.sent"),
        *_of_reception("beacons", "Beacons"),
        *_of_reception("broadcasts", "Broadcasts"),
    ],
    report=ReportPart(
        charts=f"{_PACKAGE}.report:chart_broadcasts",
        findings=f"{_PACKAGE}.report:list_findings",
        doubts=f"{_PACKAGE}.report:list_doubts",
    ),
    trace_views={"distance": f"{_PACKAGE}.trace_view:view_distance"},
    sweep_figures={"prr": f"{_PACKAGE}.prr_figure"},
)
