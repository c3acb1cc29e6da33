from pathlib import Path

import pytest

from cosim import Headline, InputError, MessageKind, Method, Plugin, Table
from cosim.scenario.loading import load_scenario
from cosim.scenario.plugin_checks import find_faults
from cosim.scenario.registry import InstalledPlugin, Registry, registry


def with_ours(plugin):
    return Registry([*registry().plugins, InstalledPlugin("mine", "my-pkg", "1", "mine", plugin)])


@pytest.mark.parametrize(
    ("plugin", "fault"),
    [
        ({}, "names a dict. Name a cosim.Plugin"),
        (Plugin(methods=Method("a", "a:A")), "methods: give a list of cosim.Method"),
        (Plugin(methods=[Method("a.py", "a:A")]), "'a.py' is no name"),
        (Plugin(message_kinds=[MessageKind('a"] = os.exit() --', 1)]), "small letters"),
        (Plugin(message_kinds=[MessageKind("cam", 70_000)]), "a port from 1 to 65535"),
        (Plugin(message_kinds=[MessageKind("cam", 1, "service")]), "give the role"),
        (Plugin(tables=[Table("../a", {"x": int})]), "small letters"),
        (Plugin(tables=[Table("packets", {"x": int})]), "every run has one"),
        (Plugin(tables=[Table("a", {"x": dict})]), "x: give float"),
        (Plugin(tables=[Table("a", {"x": int}, headlines=[Headline("X", "x")])]), "group.name"),
        (Plugin(dissectors=[Path("absent.lua")]), "Ship it in the package"),
    ],
)
def test_a_wrong_declaration_is_named_with_its_cure(plugin, fault):
    assert fault in next(find_faults(plugin))


@pytest.mark.parametrize(
    ("plugin", "clash"),
    [
        (Plugin(methods=[Method("rope", "a:A")]), "the method rope, which rope has"),
        (Plugin(tables=[Table("topology", {"x": int})]), "the table topology, which rope has"),
        (Plugin(message_kinds=[MessageKind("cam", 50401)]), "port 50401, which relay has"),
        (Plugin(message_kinds=[MessageKind("a", 9), MessageKind("b", 9)]), "port 9, which mine"),
    ],
)
def test_a_package_cannot_take_what_another_has(plugin, clash):
    with pytest.raises(InputError, match=f"{clash}.* pip uninstall my-pkg"):
        with_ours(plugin)


def test_added_kinds_leave_the_numbers_of_stored_captures_alone():
    stored = "service report check_order lcm link_report path_order solicitation offer "
    stored += "traffic_order other order_ack beacon broadcast_lcm link_survey link_setup"
    kinds = with_ours(Plugin(message_kinds=[MessageKind("cam", 9)])).list_kinds({"denm": 10})
    names = {code: kind.name for code, kind in kinds.items()}
    assert list(names.items())[:16] == list(enumerate([*stored.split(), "routing_control"]))
    assert [(k.name, k.port) for k in kinds.values() if k.name in ("cam", "denm")] == [
        ("cam", 9),
        ("denm", 10),
    ]


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("trace.message_kinds", {"lcm": 9000}, "the kind lcm has that name"),
        ("trace.message_kinds", {"a": 9000, "b": 9000}, "the kind a has that port"),
        ("trace.message_kinds", {"My CAM": 9000}, "is no name"),
        ("network.v2v_radio", "wifi", "'wifi' is no radio. Give 802.11p"),
        ("controller.method", "slow-zone", "install its package"),
    ],
)
def test_a_scenario_can_name_only_what_is_there(key, value, message):
    with pytest.raises(InputError, match=f"{key}: .*{message}"):
        load_scenario("manhattan", {key: value})
