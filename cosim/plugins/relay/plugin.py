"""What this plug-in adds. Every process imports this, so its code is only named."""

from functools import partial
from pathlib import Path

from cosim.scenario.plugins import (
    Headline,
    MessageKind,
    Method,
    Plugin,
    ReportPart,
    Table,
    count_headline,
    latency_headline,
)

_HERE, _PACKAGE = Path(__file__).parent, "cosim.plugins.relay"
_SHARE = "{:.1%}"
_of_paths, _of_packets = partial(Headline, needs_cells=True), partial(Headline, needs_packets=True)
_on_board = partial(
    Method, acts_on_traffic=False, needs_model=False, ignores=["controller.compute_ms"]
)

_HEADLINES = [
    _of_paths(
        "Direct link fails",
        "warnings.direct_failure_ratio",
        _SHARE,
        "The link to the base station is not above the threshold",
    ),
    _of_paths(
        "Vehicles warned",
        "warnings.warned_ratio",
        _SHARE,
        "The controller expected that it might fail",
    ),
    _of_paths(
        "Paths qualified",
        "paths.qualified_ratio",
        _SHARE,
        "Every link is above the threshold and stays in range for a cycle, within the hop limit",
        in_sweeps=True,
        is_key=True,
        better="higher",
    ),
    _of_paths("Qualified, if warned", "warned_paths.qualified_ratio", _SHARE, better="higher"),
    _of_paths(
        "Path strength, mean",
        "paths.strength_dbm",
        "{:.1f} dBm",
        "Of its weakest link",
        better="higher",
    ),
    _of_paths("Hops, mean", "paths.hops", "{:.2f}"),
    count_headline(
        "Service packets sent",
        "service.sent",
        meaning="The test traffic between each vehicle and the cloud",
    ),
    count_headline("Delivered", "service.delivered"),
    count_headline("Dropped", "service.dropped", better="lower"),
    _of_packets("In flight at the end", "service.in_flight", "{:,}"),
    _of_packets(
        "On time (100 ms)",
        "service.on_time_ratio",
        _SHARE,
        "Of all the service's packets",
        in_sweeps=True,
        is_key=True,
        better="higher",
    ),
    _of_packets(
        "Vehicles served",
        "service.served_ratio",
        _SHARE,
        "At least 95 % of their own packets are on time",
        better="higher",
    ),
    latency_headline("Latency if delivered, median", "service.latency_p50_ms", is_key=True),
    latency_headline("Latency if delivered, 99th percentile", "service.latency_p99_ms"),
    _of_packets(
        "Streams interrupted",
        "streams.interruptions_per_hour",
        lambda figures: (
            f"{figures['interruptions']:,} times: {figures['interruptions_per_hour']:,.0f} an hour"
        ),
        "The cloud had nothing fresh from a streaming vehicle for over 200 ms; per vehicle-hour",
        is_key=True,
        better="lower",
    ),
]
_PATHS = Table(
    "paths",
    {
        "time_s": float,
        "vehicle": str,
        "warned": bool,
        "path": list[str],
        "chosen_by": str,
        "strength_dbm": float,
        "connectivity": float,
        "hops": int,
        "qualified": bool,
        "fault": str,
        "fault_link": list[str],
        "link_dbm": list[float],
        "planned_by": str,
        "direct_dbm": float,
        "direct_station": str,
        "direct_class": str,
        "predicted_dbm": float,
        "predicted_sigma_db": float,
    },
    from_switchover=f"{_PACKAGE}.paths:list_paths",
    summarise=f"{_PACKAGE}.summary:summarise_paths",
)

PLUGIN = Plugin(
    extends={
        "Scenario": f"{_PACKAGE}.keys:RelayScenario",
        "Controller": f"{_PACKAGE}.keys:RelayController",
        "Cloud": f"{_PACKAGE}.cloud:RelayCloud",
        "Knowledge": f"{_PACKAGE}.cloud:RelayKnowledge",
        "Switchover": f"{_PACKAGE}.paths:RelaySwitchover",
        "Run": f"{_PACKAGE}.summary:RelayRun",
    },
    methods=[
        _on_board(
            "direct",
            f"{_PACKAGE}.controllers:DirectController",
            title="in which each vehicle uses its cell, and never a relay",
        ),
        _on_board(
            "reactive",
            f"{_PACKAGE}.controllers:ReactiveController",
            fidelity="packet",
            title="in which vehicles find relays by themselves",
        ),
    ],
    message_kinds=[
        MessageKind("service", 50401, "service", code=0),
        MessageKind("solicitation", None, "control", code=6, frame_type=2),
        MessageKind("offer", None, "control", code=7, frame_type=3),
    ],
    dissectors=[_HERE / "service.lua"],
    protocol=f"{_PACKAGE}.protocol:Relaying",
    tables=[_PATHS],
    headlines=_HEADLINES,
    report=ReportPart(
        f"{_PACKAGE}.report:describe_paths",
        _HERE / "report.html",
        [_HERE / "paths.js", _HERE / "vehicle.js"],
        charts=f"{_PACKAGE}.report:chart_paths",
        findings=f"{_PACKAGE}.report:list_findings",
        doubts=f"{_PACKAGE}.report:list_doubts",
    ),
    sweep_figures={"worth": f"{_PACKAGE}.worth_figure"},
)
