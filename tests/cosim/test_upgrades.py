"""What a stored scenario means now, and which channel a scenario gets that names none."""

import json

import pytest
from support import ROOT

from cosim.base.upgrades import upgrade_sweep
from cosim.plugins.propagation.plugin import GEMV, STREET
from cosim.scenario.loading import load_scenario

OPEN_ROAD = "ns3::OpenRoadPropagationLossModel"
AS_RUN_FOLDERS_HAVE_IT = {"frequency_hz": 4e9, "sidelink_frequency_hz": None, "loss_model": GEMV}


@pytest.fixture
def load(tmp_path):
    def write_and_load(**content):
        (tmp_path / "s.json").write_text(json.dumps(content))
        return load_scenario(tmp_path / "s.json", {})

    return write_and_load


def describe(loaded):
    channel = loaded.scenario.channel
    return channel.loss_model, channel.frequency_hz, channel.sidelink_frequency_hz


@pytest.mark.parametrize(
    ("version", "channel", "expected"),
    [
        (1, {}, (STREET, 4e9, 5.9e9)),
        (1, {"frequency_hz": 3.5e9}, (STREET, 3.5e9, 3.5e9)),
        (2, {"frequency_hz": 3.5e9}, (STREET, 3.5e9, 5.9e9)),
        (1, AS_RUN_FOLDERS_HAVE_IT, (GEMV, 4e9, 4e9)),
        (1, {"attributes": {"NlosbRange": 1000}}, (GEMV, 4e9, 5.9e9)),
        (1, {"attributes": {"DecorrelationDistance": 10}}, (STREET, 4e9, 5.9e9)),
    ],
)
def test_what_is_named_holds_and_the_rest_is_the_default(load, version, channel, expected):
    loaded = load(format_version=version, channel=channel)
    assert (describe(loaded), loaded.scenario.format_version) == (expected, 2)
    assert not loaded.cautions


def test_a_stored_model_brings_its_channel_unless_another_is_named(load, tmp_path):
    (tmp_path / "model").mkdir()
    card = {"world": {"channel": {"loss_model": GEMV, "frequency_hz": 4e9}}}
    (tmp_path / "model/model.json").write_text(json.dumps(card))
    loaded = load(controller={"model": "model"})
    assert describe(loaded) == (GEMV, 4e9, 4e9) and GEMV in loaded.cautions[0]
    named = {"loss_model": STREET, "sidelink_frequency_hz": 5.9e9}
    assert describe(load(controller={"model": "model"}, channel=named)) == (STREET, 4e9, 5.9e9)


def test_every_shipped_scenario_is_in_the_default_world():
    files = [f for f in (ROOT / "scenarios").glob("*.json") if '"scenario":' not in f.read_text()]
    assert len(files) >= 10
    for file in files:
        model = OPEN_ROAD if file.stem == "highway" else STREET
        assert describe(load_scenario(file, {})) == (model, 4e9, 5.9e9), file


@pytest.mark.parametrize(
    ("stored", "method", "options", "told"),
    [
        ({"method": "rope-sight", "solver": "exact"}, "rope-plus", {}, "rope-plus runs in its"),
        ({"method": "car", "options": {"tie_break": "hops"}}, "car", {}, "takes the strongest"),
        (
            {"method": "rope-plus", "options": {"without": ["memory", "lcms"]}},
            "rope-plus",
            {"without": ["lcms"]},
            "",
        ),
    ],
)
def test_a_scenario_of_a_release_opens_without_what_is_gone(load, stored, method, options, told):
    loaded = load(format_version=1, controller=stored)
    keys = loaded.scenario.controller
    assert (keys.method, keys.options) == (method, options) and told in "".join(loaded.cautions)


def test_a_type_of_ns_3_s_gets_today_s_name(load):
    network = {"attributes": {"ns3::GemvChannelConditionModel::VehiclesBlock": True}}
    keys = load(format_version=1, network=network).scenario.network
    assert keys.attributes == {"ns3::CityChannelConditionModel::VehiclesBlock": True}


def test_no_run_of_a_sweep_stands_under_the_name_of_what_is_gone():
    ideas = [{}, {"without": ["memory"]}, {"without": ["backup"]}, {"without": ["lcms"]}]
    sweep = {"grid": {"controller.method": ["rope", "rope-sight"], "controller.options": ideas}}
    assert "left out of the grid" in upgrade_sweep(sweep)[0]
    assert sweep["grid"] == {
        "controller.method": ["rope"],
        "controller.options": [{}, {"without": ["lcms"]}],
    }
