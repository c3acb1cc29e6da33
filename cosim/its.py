"""What `station.its` takes and gives, and ETSI's messages as bytes."""

from cosim.plugins.its.asn1 import decode, encode
from cosim.plugins.its.denm import Denm, Event
from cosim.plugins.its.geonet import Area
from cosim.plugins.its.lanes import Signal, SignalPhase
from cosim.plugins.its.local_map import Neighbour, PerceivedObject
from cosim.plugins.its.station import Its

__all__ = [
    "Area",
    "Denm",
    "Event",
    "Its",
    "Neighbour",
    "PerceivedObject",
    "Signal",
    "SignalPhase",
    "decode",
    "encode",
]
