"""`cosim check-radio` on our three radios, and on records that break each rule."""

import pandas as pd
import pytest
from support import cosim_command

from cosim.scenario.loading import load_scenario
from cosim.validation.radio_contract import judge, run_probes

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def probed():
    return run_probes(load_scenario("highway", {}).scenario)


def list_broken(*tables):
    return [rule.title for rule in judge(*tables) if not rule.holds]


def test_the_nr_sidelink_keeps_the_rules(probed):
    assert not list_broken(*probed)


@pytest.mark.parametrize("radio", ["lte-v2x", "802.11p"])
def test_the_others_do(radio):
    done = cosim_command("check-radio", "--set", f"network.v2v_radio={radio}")
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{radio} keeps all 11 rules" in done.stdout


@pytest.mark.parametrize(
    ("table", "spoil", "rule"),
    [
        ("reception", lambda t: t.assign(received=t.received // 2), "Broadcasts arrive"),
        ("journeys", lambda t: t.assign(fate="expired"), "Unicasts reach"),
        ("journeys", lambda t: t.assign(fate=t.fate.mask(t.index == 0, "in_flight")), "No packet"),
        ("arrivals", lambda t: t.assign(is_whole=t.index > 0), "Payloads"),
        ("arrivals", lambda t: pd.concat([t, t[:1]]), "Each arrives once"),
        ("arrivals", lambda t: t.assign(to="car0"), "Each arrives once"),
        ("arrivals", lambda t: t.assign(delay_ns=0), "A frame takes time"),
        ("arrivals", lambda t: t[1:], "The record is"),
        ("arrivals", lambda t: t.assign(rss_dbm=-60.0), "The strength follows"),
        ("packets", lambda t: t.assign(time_s=t.time_s + 1), "A radio that is off"),
    ],
)
def test_each_rule_can_be_broken(probed, table, spoil, rule):
    first, _, weak = probed
    spoilt = first._replace(**{table: spoil(getattr(first, table))})
    broken = list_broken(spoilt, first, weak)
    assert any(title.startswith(rule) for title in broken) and "One seed gives one result" in broken


def test_a_radio_that_ignores_its_power_is_found(probed):
    broken = list_broken(*[probed[0]] * 3)
    assert broken == ["A weak signal is lost", "The strength follows the power"]
