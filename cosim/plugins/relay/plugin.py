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
    with_loss,
)

_HERE, _PACKAGE = Path(__file__).parent, "cosim.plugins.relay"
_SHARE, _COUNT = "{:.1%}", "{:,}"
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
    ),
    _of_paths("Qualified, if warned", "warned_paths.qualified_ratio", _SHARE),
    _of_paths("Path strength, mean", "paths.strength_dbm", "{:.1f} dBm", "Of its weakest link"),
    _of_paths("Hops, mean", "paths.hops", "{:.2f}"),
    _of_packets("Service packets sent", "service.sent", _COUNT),
    _of_packets("Delivered", "service.delivered", _COUNT),
    _of_packets("Dropped", "service.dropped", _COUNT),
    _of_packets("In flight at the end", "service.in_flight", _COUNT),
    _of_packets("On time (100 ms)", "service.on_time_ratio", _SHARE, in_sweeps=True),
    _of_packets(
        "Latency if delivered, median", "service.latency_p50_ms", with_loss("latency_p50_ms")
    ),
    _of_packets(
        "Latency if delivered, 99th percentile",
        "service.latency_p99_ms",
        with_loss("latency_p99_ms"),
    ),
    _of_packets(
        "Streams interrupted",
        "streams.interruptions_per_hour",
        lambda figures: (
            f"{figures['interruptions']:,} times: {figures['interruptions_per_hour']:,.0f} an hour"
        ),
        "The cloud had nothing fresh from a streaming vehicle for over 200 ms; per vehicle-hour",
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
        _on_board("direct", f"{_PACKAGE}.controllers:DirectController"),
        _on_board("reactive", f"{_PACKAGE}.controllers:ReactiveController", fidelity="packet"),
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
    ),
    sweep_figures={"load": f"{_PACKAGE}.load_figure", "worth": f"{_PACKAGE}.worth_figure"},
)
