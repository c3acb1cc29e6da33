"""The little that the core itself declares."""

from cosim.scenario.plugins import MessageKind, Method, Plugin


class NoController:
    """That of the method `none`. No protocol is asked for anything on its behalf."""

    def start(self, cloud: object) -> None:
        """Does nothing."""


PLUGIN = Plugin(
    methods=[
        Method(
            "none",
            NoController,
            acts_on_traffic=False,
            needs_model=False,
            ignores=["controller.compute_ms"],
        )
    ],
    message_kinds=[
        MessageKind("traffic_order", 50402, "control", code=8),
        MessageKind("other", None, code=9),
        MessageKind("link_setup", None, "control", code=14, frame_type=4),
        MessageKind("routing_control", None, "control", code=15, frame_type=5),
    ],
    set_by_keys={
        "ns3::RadioNetDevice::StrengthError": "errors.rss_db",
        "ns3::PositionError::Sigma": "errors.position_m",
        "ns3::PositionError::CorrelationTime": "errors.position_correlation_s",
        "ns3::CloudNetDevice::BackhaulDelay": "network.backhaul_ms",
    },
)
