"""The framework's own controllers, radios and kinds of message, declared as any plug-in's are."""

from cosim.scenario.plugins import MessageKind, Method, Plugin, V2vRadio

_OF_A_PLAN = ("controller.solver", "controller.compute_ms", "network.attributes.ns3::Rope*")

PLUGIN = Plugin(
    methods=[
        Method(
            "direct",
            "cosim.controllers.direct:DirectController",
            acts_on_traffic=False,
            needs_model=False,
            ignores=_OF_A_PLAN,
        ),
        Method(
            "reactive",
            "cosim.controllers.reactive:ReactiveController",
            fidelity="packet",  # It finds its relays with packets
            acts_on_traffic=False,
            needs_model=False,
            ignores=_OF_A_PLAN,
        ),
        Method("external", "cosim.controllers.external:ExternalController", needs_model=False),
    ],
    message_kinds=[
        MessageKind("service", 50401, "service", code=0),
        MessageKind("solicitation", None, "control", code=6),
        MessageKind("offer", None, "control", code=7),
        MessageKind("traffic_order", 50402, "control", code=8),
        MessageKind("other", None, code=9),
        MessageKind("beacon", 50403, "beacon", code=11),
        MessageKind("link_setup", None, "control", code=14),
        MessageKind("routing_control", None, "control", code=15),
    ],
    v2v_radios=[
        V2vRadio("nr-sidelink", "ns3::SidelinkRadio"),
        V2vRadio("802.11p", "ns3::ItsG5Radio"),
    ],
    sweep_figures={
        "load": "cosim.sweep.load_figure",
        "prr": "cosim.sweep.prr_figure",
        "worth": "cosim.sweep.worth_figure",
    },
)
