"""What this plug-in adds. Every process imports this, so its code is only named."""

from functools import partial
from pathlib import Path

from cosim.plugins.rope.tables import CANDIDATES, TOPOLOGY
from cosim.scenario.plugins import MessageKind, Method, Plugin, ReportPart

_HERE, _PACKAGE = Path(__file__).parent, "cosim.plugins.rope"
_PORT = 50400

# A message's first byte is its place in rope::Message.
MESSAGE_KINDS = [
    MessageKind("report", _PORT, "control", first_bytes=[0], code=1),
    MessageKind("check_order", _PORT, "control", first_bytes=[1, 5, 10], code=2),
    MessageKind("lcm", _PORT, "control", first_bytes=[2], code=3),
    MessageKind("link_report", _PORT, "control", first_bytes=[3], code=4),
    MessageKind("path_order", _PORT, "control", first_bytes=[4, 6], code=5),
    MessageKind("order_ack", _PORT, "control", first_bytes=[7], code=10),
    MessageKind("broadcast_lcm", _PORT, "control", first_bytes=[8], code=12),
    MessageKind("link_survey", _PORT, "control", first_bytes=[9], code=13),
]
_REASONS = {
    "path1": "its first candidate",
    "path2": "its second candidate",
    "path3": "its third candidate",
    "mended": "a mended path, of links that passed their checks",
    "fallback": "the direct link, for want of a qualified path",
}


_OF_SURVEYS = "network.attributes.ns3::RopeSurveyor::*"
_OF_AGENTS = [
    "Endpoint::Cycle",
    "Endpoint::RssThreshold",
    "Endpoint::MinConnectivity",
    "Agent::Range",
]
_OF_AGENTS += ["Cloud::Range", "Cloud::DownlinkAdvantage"]

_method = partial(Method, acts_on_traffic=False)
_planner = partial(_method, reasons=_REASONS, needs_model=True, ignores=[_OF_SURVEYS])
_OF_CHECKS = ["controller.candidates", "controller.mending"]
_CHOOSER = f"{_PACKAGE}.controllers.chooser:ChoosingController"
_BALANCER = f"{_PACKAGE}.controllers.balancer:BalancingController"

PLUGIN = Plugin(
    needs=["relay"],
    extends={
        "Scenario": f"{_PACKAGE}.keys:RopeScenario",
        "Controller": f"{_PACKAGE}.keys:RopeControllerKeys",
        "Trace": f"{_PACKAGE}.keys:RopeTrace",
        "Cloud": f"{_PACKAGE}.cloud:RopeCloud",
        "Knowledge": f"{_PACKAGE}.cloud:RopeKnowledge",
        "Switchover": f"{_PACKAGE}.switchover:RopeSwitchover",
        "Run": f"{_PACKAGE}.reading:RopeRun",
    },
    commands={name: f"{_PACKAGE}.commands:{name}" for name in ("collect", "train")},
    methods=[
        _planner(
            "rope",
            f"{_PACKAGE}.controllers.rope:RopeController",
            title="which predicts weak links and checks relay paths before it orders one",
        ),
        _planner(
            "rope-minus",
            f"{_PACKAGE}.controllers.unverified:RopeMinusController",
            title="which orders predicted paths unchecked",
            ignores=[_OF_SURVEYS, *_OF_CHECKS],
        ),
        _planner(
            "rope-plus",
            f"{_PACKAGE}.controllers.rope_plus:RopePlusController",
            title="which plans paths from predicted and measured links, and from the loads",
            needs_model=None,
            ignores=["controller.motion"],
        ),
        _planner(
            "car",
            f"{_PACKAGE}.controllers.unverified:CarController",
            title="which orders the path that should last longest",
            ignores=[_OF_SURVEYS, "controller.solver"],
        ),
        _method(
            "oracle",
            "cosim.plugins.relay.controllers:DirectController",
            title="which knows the true channel",
            fidelity="link",
            needs_model=False,
            ignores=["controller.solver", "controller.compute_ms"],
        ),
        Method(
            "external",
            f"{_PACKAGE}.external:ExternalController",
            needs_model=False,
            waits_for="the external controller",
        ),
        _method(_CHOOSER, _CHOOSER, needs_model=True),
        _method(_BALANCER, _BALANCER, needs_model=False),
    ],
    message_kinds=MESSAGE_KINDS,
    dissectors=[_HERE / "messages.lua"],
    protocol=f"{_PACKAGE}.protocol:Rope",
    prepare=f"{_PACKAGE}.preparation:prepare",
    set_by_keys={
        f"ns3::Rope{name}": "the scoring's keys, such as controller.rss_threshold_dbm"
        for name in _OF_AGENTS
    },
    tables=[CANDIDATES, TOPOLOGY],
    report=ReportPart(
        f"{_PACKAGE}.report:describe_candidates", _HERE / "report.html", [_HERE / "candidates.js"]
    ),
    trace_views={"cycle": f"{_PACKAGE}.cycle_story:view_cycle"},
    sweep_figures={"paper": f"{_PACKAGE}.paper.figures"},
)
