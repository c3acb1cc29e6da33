"""`cosim check-radio`: whether a V2V radio keeps the rules on which every figure rests."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from cosim.analysis.run import Run
from cosim.base.errors import InputError, RunError
from cosim.base.progress import Progress
from cosim.run.doctor import require_healthy
from cosim.scenario.keys import Scenario
from cosim.scenario.loading import LoadedScenario
from cosim.validation.highway_runs import run_highways
from cosim.validation.radio_probe import Probe

_END_S, _OFF_AT_S = 6, 3
_POWER_DBM, _WEAK_DBM = 23, -17
_NEAR_M, _FAR_M = 100, 600
_LEAST_DELIVERED = 0.8
_LONGEST_WAIT_S = 2
_ARRIVAL_COLUMNS = [
    "time_s",
    "station",
    "sender",
    "to",
    "sent_ns",
    "delay_ns",
    "rss_dbm",
    "is_whole",
]


class Tables(NamedTuple):
    """Of one run. `arrivals` is what the applications got, and the rest what the run recorded."""

    arrivals: pd.DataFrame
    packets: pd.DataFrame
    journeys: pd.DataFrame
    reception: pd.DataFrame

    @classmethod
    def of(cls, run: Run) -> "Tables":
        """`arrivals` is empty if nothing arrived."""
        is_heard = run.has("arrivals")
        arrivals = run.read("arrivals") if is_heard else pd.DataFrame(columns=_ARRIVAL_COLUMNS)
        arrivals = arrivals.astype({"station": str, "sender": str, "to": str, "is_whole": bool})
        packets, journeys = (run.read(name, kind="other") for name in ("packets", "journeys"))
        return cls(arrivals, packets, journeys, run.read("reception", kind="other"))


class Rule(NamedTuple):
    """A line of the command."""

    title: str
    holds: bool
    found: str
    cure: str


def run_probes(scenario: Scenario) -> list[Tables]:
    """The same run twice, and one at a low power. Only the radio is the scenario's."""
    probe = [{"python": f"{Probe.__module__}:{Probe.__name__}"}]
    of_radio = scenario.network.model_dump(exclude_defaults=True, exclude={"fidelity", "setup"})
    keys = {
        "modules": scenario.modules,
        "network": of_radio | {"vehicle_power_dbm": _POWER_DBM},
        "warmup_s": 0,
        "duration_s": _END_S,
        "beacons": None,
        "map.highway": {"length_m": 1000, "vehicles_per_km": 20},
        "roadside_units": [{"x_m": 500, "y_m": 15, "off_at_s": _OFF_AT_S}],
        "applications": {"vehicles": probe, "roadside_units": probe},
        "trace.reception.margin_m": 0,
    }
    with run_highways([keys, keys, keys | {"network.vehicle_power_dbm": _WEAK_DBM}]) as runs:
        return list(map(Tables.of, runs))


def judge(first: Tables, again: Tables, weak: Tables) -> Iterator[Rule]:
    yield from _judge_delivery(first)
    yield from _judge_records(first)
    far = weak.reception[weak.reception.distance_m > _FAR_M]
    yield Rule(
        "A weak signal is lost",
        far.received.sum() == 0,
        f"{far.received.sum()} arrived from over {_FAR_M} m at {_WEAK_DBM} dBm",
        "Ask the channel's loss model, with the power of SetTxPowerDbm",
    )
    pairs = first.arrivals.merge(weak.arrivals, on=["station", "sender", "sent_ns"])
    fall_db = (pairs.rss_dbm_x - pairs.rss_dbm_y).median()
    yield Rule(
        "The strength follows the power",
        abs(fall_db - (_POWER_DBM - _WEAK_DBM)) < 3,
        f"{fall_db:.1f} dB less, for {_POWER_DBM - _WEAK_DBM} dB less power",
        "Give the ReceptionTag the received power",
    )
    differing = [n for n, a, b in zip(first._fields, first, again, strict=True) if not a.equals(b)]
    yield Rule(
        "One seed gives one result",
        not differing,
        f"differing tables: {', '.join(differing) or 'none'}",
        "Draw from ns-3's random variables, and order nothing by address in memory",
    )


def _judge_delivery(tables: Tables) -> Iterator[Rule]:
    arrivals, journeys = tables.arrivals, tables.journeys
    near = tables.reception[tables.reception.distance_m <= _NEAR_M]
    near = near[near.link == "v2v"]
    unicasts = journeys[journeys.destination.notna() & (journeys.fate != "in_flight")]
    shares = {
        f"Broadcasts arrive within {_NEAR_M} m": near.received.sum() / max(1, near.expected.sum()),
        "Unicasts reach a neighbour": (unicasts.fate == "delivered").sum() / max(1, len(unicasts)),
    }
    for title, share in shares.items():
        cure = f"On an idle channel, {_LEAST_DELIVERED:.0%} must. Record each frame, then HandUp"
        yield Rule(title, share >= _LEAST_DELIVERED, f"{share:.1%}", cure)
    is_stray = (arrivals.to != "broadcast") & (arrivals.to != arrivals.station)
    for title, is_wrong, cure in (
        ("Payloads arrive whole", ~arrivals.is_whole, "Hand each receiver a copy of the packet"),
        (
            "Each arrives once, and only where it should",
            is_stray
            | (arrivals.sender == arrivals.station)
            | arrivals.duplicated(["station", "sender", "sent_ns"]),
            "Hand up no repeat, and nothing to the sender or to another than the addressee",
        ),
        ("A frame takes time", arrivals.delay_ns <= 0, "Hand up when the frame has ended"),
    ):
        yield _count(title, is_wrong, cure)


def _judge_records(tables: Tables) -> Iterator[Rule]:
    arrivals, packets, journeys = tables.arrivals, tables.packets, tables.journeys
    delivered = packets[packets.outcome == "delivered"]
    recorded = delivered.rx.astype(str).value_counts()
    gaps = recorded.sub(arrivals.station.value_counts(), fill_value=0).abs().sum()
    yield Rule(
        "The record is what applications got",
        gaps == 0,
        f"{len(delivered):,} recorded, {len(arrivals):,} got",
        "Record as delivered just those receptions that are handed up",
    )
    old = journeys[journeys.sent_s < _END_S - _LONGEST_WAIT_S]
    yield _count("No packet vanishes", old.fate == "in_flight", "Drop each that is given up")
    is_of_unit = (packets.tx == "rsu0") | (
        (packets.rx == "rsu0") & (packets.outcome == "delivered")
    )
    yield _count(
        "A radio that is off is silent and deaf",
        packets.time_s[is_of_unit] > _OFF_AT_S,
        "Drop what it holds in DoSwitchOff, and ask IsLinkUp of each receiver",
    )


def _count(title: str, is_wrong: pd.Series, cure: str) -> Rule:
    """With nothing to judge by, it does not hold."""
    holds = len(is_wrong) > 0 and not is_wrong.any()
    return Rule(title, holds, f"true of {(~is_wrong).sum():,} of {len(is_wrong):,}", cure)


def check_radio(loaded: LoadedScenario) -> None:
    radio = loaded.scenario.network.v2v_radio
    if loaded.scenario.network.fidelity != "packet":
        raise InputError(f"{loaded.file}: at link level there is no radio. Set network.fidelity.")
    require_healthy()
    with Progress(shown=True).stage(f"Trying {radio} on a highway", 1) as advance:
        rules = list(judge(*run_probes(loaded.scenario)))
        advance(1)
    for rule in rules:
        print(f"{'ok ' if rule.holds else 'OUT'}  {rule.title}: {rule.found}")
    if broken := [f"{rule.title}. {rule.cure}." for rule in rules if not rule.holds]:
        raise RunError("\n  ".join([f"{radio} breaks {len(broken)} of the rules:", *broken]))
    print(f"{radio} keeps all {len(rules)} rules.")
