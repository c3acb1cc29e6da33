"""All that ROPE adds to the framework. Every process imports this, so code is only named."""

from pathlib import Path

from cosim.rope.agent import CONTROL_PLANE, MESSAGE_KINDS
from cosim.rope.tables import CANDIDATES, TOPOLOGY
from cosim.scenario.plugins import Method, Models, Plugin

_REASONS = {
    "path1": "its first candidate",
    "path2": "its second candidate",
    "path3": "its third candidate",
    "mended": "a mended path: the sound start of one failed candidate and the sound end of another",
    "fallback": "the direct link, for want of a qualified path",
}


_OF_SURVEYS = "network.attributes.ns3::RopeSurveyor::*"


def _planner(name: str, controller: str, *ignored: str) -> Method:
    reference = f"cosim.rope.controllers.{controller}"
    return Method(
        name,
        reference,
        reasons=_REASONS,
        acts_on_traffic=False,
        needs_model=True,
        ignores=(_OF_SURVEYS, *ignored),
    )


def _of_gymnasium(controller: str, *, needs_model: bool) -> Method:
    reference = f"cosim.rope.controllers.{controller}"
    return Method(reference, reference, acts_on_traffic=False, needs_model=needs_model)


PLUGIN = Plugin(
    methods=[
        _planner("rope", "rope:RopeController"),
        _planner("rope-minus", "unverified:RopeMinusController"),
        Method(
            "rope-plus",
            "cosim.rope.controllers.rope_plus:RopePlusController",
            reasons=_REASONS,
            acts_on_traffic=False,
            needs_model=False,
            ignores=["controller.solver"],
        ),
        _planner("rope-sight", "rope_sight:RopeSightController"),
        _planner("car", "unverified:CarController", "controller.solver"),
        Method(
            "oracle",
            "cosim.controllers.direct:DirectController",
            fidelity="link",
            acts_on_traffic=False,
            needs_model=False,
            ignores=["controller.solver", "controller.compute_ms"],
            true_paths="cosim.rope.oracle:find_strongest_paths",
        ),
        _of_gymnasium("chooser:ChoosingController", needs_model=True),
        _of_gymnasium("balancer:BalancingController", needs_model=False),
    ],
    message_kinds=MESSAGE_KINDS,
    dissectors=[Path(__file__).with_name("messages.lua")],
    tables=[CANDIDATES, TOPOLOGY],
    sweep_figures={"paper": "cosim.rope.paper.figures"},
    control_plane=CONTROL_PLANE,
    models=Models("cosim.rope.training.model_cache:prepare", "cosim.rope.predictors:Predictors"),
)
