"""What this plug-in adds. Every process imports this, so its code is only named."""

from typing import TYPE_CHECKING

from cosim.scenario.plugins import LossModel, Plugin

if TYPE_CHECKING:
    from cosim.scenario.keys import Scenario

_PACKAGE = "cosim.plugins.propagation"
GEMV, STREET = "ns3::GemvPropagationLossModel", "ns3::StreetPropagationLossModel"
_ONLY_OF_GEMV = ["LosRange", "NlosvRange", "NlosbRange", "SingleInteractions", "SmallScale"]
_ONLY_OF_GEMV += ["SmallScalePeriod", "MaxVehicleDensity", "MaxCover"]
# 10 dB under the noise in the narrowest transmission: a resource block, and a subchannel of ten.
_NEGLIGIBLE_DBM, _NEGLIGIBLE_V2V_DBM = -120, -110


def _find_most_loss(scenario: "Scenario", is_v2v: bool) -> dict[str, float]:
    """The street model drops what the strongest radio on a carrier could not make matter."""
    keys = scenario.network
    if f"{STREET}::MaxLoss" in keys.attributes:
        return {}
    if is_v2v:
        return {"MaxLoss": keys.vehicle_power_dbm - _NEGLIGIBLE_V2V_DBM}
    return {"MaxLoss": max(keys.vehicle_power_dbm, keys.base_station_power_dbm) - _NEGLIGIBLE_DBM}


PLUGIN = Plugin(
    loss_models=[
        LossModel(
            STREET,
            "street",
            attributes=_find_most_loss,
            applies_antennas=True,
            title="the street model",
        ),
        LossModel(
            GEMV, "gemv", own_attributes=_ONLY_OF_GEMV, has_brief_shadowing=True, title="GEMV²"
        ),
        LossModel("ns3::OpenRoadPropagationLossModel", "open-road", title="the highway's formulas"),
        *(
            LossModel(f"ns3::ThreeGppV2v{road}PropagationLossModel", knows_nlosv=True)
            for road in ("Urban", "Highway")
        ),
    ],
    protocol=f"{_PACKAGE}.range_limits:RangeLimits",
    lab_checks=[
        *(
            f"{_PACKAGE}.checks:check_{name}"
            for name in ("gemv", "knife_edges", "heights", "three_gpp")
        ),
        *(f"{_PACKAGE}.street_checks:check_{name}" for name in ("corners", "distances")),
    ],
)
