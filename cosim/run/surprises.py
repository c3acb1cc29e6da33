"""The cautions that a scenario and its map earn before any run."""

from collections.abc import Iterator
from pathlib import Path

import shapely

from cosim.maps.radio_map import read_radio_map
from cosim.run.deployment import Deployment
from cosim.scenario.keys import NR_SIDELINK, Scenario
from cosim.scenario.timeline import SETTLING_CYCLES

_BEACONS_SETTLE_S = 2
_ITS_BAND_HZ = 5.85e9, 5.925e9
_REQUEST_PERIODS = 1, 2, 4, 8, 10, 16, 20, 40, 80, 160  # Slots, at 30 kHz (TS 38.331)


def find_surprises(scenario: Scenario, deployment: Deployment) -> Iterator[str]:
    city = deployment.city
    yield from city.cautions
    until_s = city.outline.begin_s + scenario.warmup_s + scenario.duration_s
    if city.outline.end_s is not None and until_s > city.outline.end_s:
        yield (
            f"the run goes on to {until_s:g} s, past the configuration's end at "
            f"{city.outline.end_s:g} s, where plain SUMO stops. Lower warmup_s or duration_s."
        )
    for key, masts in (
        ("base_stations", scenario.base_stations),
        ("roadside_units", scenario.roadside_units),
    ):
        for place, mast in enumerate(masts or ()):
            if mast.off_at_s is not None and mast.off_at_s >= until_s:
                yield f"{key}.{place}.off_at_s is after the run, which ends at {until_s:g} s."
    yield from _outside_the_standards(scenario)
    if scenario.channel.radio_map:
        radio_map = read_radio_map(Path(scenario.channel.radio_map))
        if radio_map.obstacles is None or radio_map.antennas is None:
            yield (
                "channel.radio_map does not say for which buildings and antennas it was made. It "
                "takes the place of the scenario's on the links to base stations."
            )
        west_m, east_m, south_m, north_m = radio_map.extent_m
        if not shapely.box(west_m, south_m, east_m, north_m).covers(
            shapely.box(*city.outline.bounds_m)
        ):
            yield "channel.radio_map does not cover all the roads. Beyond it, loss_model serves."
    if not deployment.base_stations_m:
        yield from _without_base_stations(scenario)
    if (
        scenario.network.routing_helper
        and scenario.network.routing != "aodv"
        and scenario.warmup_s < SETTLING_CYCLES
    ):
        yield (
            "network.routing starts with SUMO, and may not have found its routes when the record "
            f"does. Give a warmup_s of {SETTLING_CYCLES} or more."
        )
    if scenario.has_beacons:
        yield from _of_beacons(scenario)


def _outside_the_standards(scenario: Scenario) -> Iterator[str]:
    v2v_hz = scenario.channel.sidelink_frequency_hz
    if scenario.network.v2v_radio == "802.11p" and not _ITS_BAND_HZ[0] <= v2v_hz <= _ITS_BAND_HZ[1]:
        yield (
            f"802.11p runs at {v2v_hz / 1e9:g} GHz, outside its band. Set "
            "channel.sidelink_frequency_hz to 5.9e9."
        )
    period = scenario.network.attributes.get("ns3::UuChannel::RequestPeriod")
    if period is not None and float(period) not in _REQUEST_PERIODS:
        yield (
            f"NR has no RequestPeriod of {period} slots at 30 kHz. Give one of "
            f"{', '.join(map(str, _REQUEST_PERIODS))}."
        )


def _without_base_stations(scenario: Scenario) -> Iterator[str]:
    service = scenario.service
    has_service = scenario.network.fidelity == "packet" and (
        service.uplink_hz or service.downlink_hz
    )
    if has_service or not scenario.may_broadcast or scenario.controller.method != "direct":
        cure = " The service is all lost: set service.uplink_hz and downlink_hz to 0."
        yield (
            "there is no base station, so no vehicle has a path to the cloud or its controller."
            + cure * bool(has_service)
        )


def _of_beacons(scenario: Scenario) -> Iterator[str]:
    is_controlled = scenario.beacons and scenario.beacons.congestion_control
    needed_s = SETTLING_CYCLES if is_controlled else _BEACONS_SETTLE_S
    if scenario.warmup_s < needed_s:
        yield (
            f"the beacons start with SUMO, and their {'rate' if is_controlled else 'reception'} "
            f"has not settled when the record does. Give a warmup_s of {needed_s} or more."
        )
    if is_controlled and scenario.network.v2v_radio not in (NR_SIDELINK, "802.11p"):
        yield "beacons.congestion_control does nothing unless this network.v2v_radio has its own."
