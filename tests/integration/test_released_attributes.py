"""An ns-3 attribute of a release keeps its name and its default, or the manual must say so."""

import json
import subprocess
import sys

from support import ROOT

MS = 1e6  # ns-3 writes a time in nanoseconds
DEFAULTS_IN_0_1 = {
    "GemvChannelConditionModel": {"VehiclesBlock": True},
    "GemvPropagationLossModel": {
        "Frequency": 4e9,
        "LosRange": 500,
        "NlosvRange": 400,
        "NlosbRange": 300,
        "SingleInteractions": False,
        "SmallScale": True,
        "SmallScalePeriod": 100 * MS,
        "DecorrelationDistance": 0,
        "MaxVehicleDensity": 500,
        "MaxCover": 0.8,
    },
    "RelayEndpoint": {"FallsBack": False},
    "RelayGatewayNetDevice": {"BackhaulDelay": 2 * MS},
    "RopeAgent": {"Range": 300},
    "RopeCloud": {"Range": 400, "DownlinkAdvantage": 1},
    "RopeEndpoint": {"Cycle": 1000 * MS, "RssThreshold": -80, "MinConnectivity": 0.999},
    "SidelinkChannel": {
        "Subchannels": 5,
        "SubchannelPrbs": 10,
        "FeedbackPeriod": 4,
        "ControlSinr": 0,
    },
    "SidelinkNetDevice": {
        "Mcs": 13,
        "LowerMcsToFill": True,
        "AlignResources": False,
        "ProcessingSlots": 2,
        "ControlWindow": 5 * MS,
        "DataWindow": 16 * MS,
        "Sensing": True,
        "SensingWindow": 100 * MS,
        "RsrpThreshold": -128,
        "MinCandidateShare": 0.2,
        "ReserveRetransmission": False,
        "ReservationInterval": 0,
        "KeepProbability": 0,
    },
    "PlainNetDevice": {"Mtu": 9000},
    "SlotChannel": {"PropagationLossModel": 0, "MinBroadcastSnr": -3},
    "SlotNetDevice": {
        "TxPower": 23,
        "NoiseFigure": 9,
        "QueueLimit": 262144,
        "PacketLifetime": 300 * MS,
        "MaxTransmissions": 4,
    },
    "UuBaseStationNetDevice": {"LinkMargin": 2, "FairnessWindow": 100 * MS},
    "UuChannel": {"TddPattern": "DDDSU", "Prbs": 51, "RequestPeriod": 5},
    "UuTerminalNetDevice": {
        "MeasurementPeriod": 20 * MS,
        "FilterHalfLife": 200 * MS,
        "Hysteresis": 3,
        "TimeToTrigger": 256 * MS,
        "Interruption": 40 * MS,
        "AttachSnr": -2,
        "FailureSnr": -5,
        "FailureTime": 200 * MS,
        "TargetRxPower": -88,
    },
}
# In a process of its own, where no other test has set a default.
PRINT_DEFAULTS = """
import json, sys
from cosim.network.attributes import attributes_of
from cosim.network.libraries import load_stock_modules
from cosim.network.native import ns

load_stock_modules()
found = {}
for kind in sys.argv[1:]:
    declared = attributes_of(ns.TypeId.LookupByName(f"ns3::{kind}"), inherited=False)
    for name, info in declared.items():
        found[f"ns3::{kind}::{name}"] = str(info.initialValue.SerializeToString(info.checker))
print(json.dumps(found))
"""


def as_value(text):
    try:
        return json.loads(text.removeprefix("+").removesuffix("ns"))
    except json.JSONDecodeError:
        return text


def test_an_attribute_differs_from_the_release_only_where_the_changelog_says_so():
    now = json.loads(
        subprocess.check_output([sys.executable, "-c", PRINT_DEFAULTS, *DEFAULTS_IN_0_1])
    )
    released = {
        f"ns3::{kind}::{name}": value
        for kind, values in DEFAULTS_IN_0_1.items()
        for name, value in values.items()
    }
    assert released.keys() - now.keys() == set()
    changed = {name for name, value in released.items() if as_value(now[name]) != value}
    assert changed == {
        "ns3::SidelinkNetDevice::SensingWindow",
        "ns3::SidelinkNetDevice::ReserveRetransmission",
        "ns3::UuChannel::RequestPeriod",
    }
    changelog = (ROOT / "CHANGELOG.md").read_text()
    assert all(name in changelog for name in changed)
