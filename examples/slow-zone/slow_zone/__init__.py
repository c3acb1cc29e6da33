"""Adds a controller, a kind of message and a table to rope-cosim."""

import cosim


def summarise(run: "cosim.Run") -> dict[str, dict[str, float]]:
    """The table's part of summary.json."""
    entries = run.read("zone_orders", inside=True)
    return {"zone": {"slowed": entries.vehicle.nunique(), "entry_mps": entries.speed_mps.mean()}}


PLUGIN = cosim.Plugin(
    methods=[cosim.Method("slow-zone", "slow_zone.controller:SlowZone", needs_model=False)],
    message_kinds=[cosim.MessageKind("zone_notice", port=9100)],
    tables=[
        cosim.Table(
            "zone_orders",
            {"time_s": float, "vehicle": str, "inside": bool, "speed_mps": float},
            is_wanted=lambda scenario: scenario.controller.method == "slow-zone",
            summarise=summarise,
            headlines=[
                cosim.Headline("Vehicles slowed", "zone.slowed"),
                cosim.Headline("Speed at the zone's edge", "zone.entry_mps", "{:.1f} m/s"),
            ],
        )
    ],
)
