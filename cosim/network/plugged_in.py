"""Makes the ns-3 objects that plug-ins declare: the radios, and the kinds of message."""

from typing import Any

from cosim.base import installed
from cosim.network import native
from cosim.network.attributes import find_type
from cosim.network.native import ns
from cosim.scenario.keys import Trace
from cosim.scenario.plugins import V2vRadio

_ANY_BYTE = -1


def make_radio(key: str, declared: V2vRadio, parent: str) -> Any:
    if isinstance(declared.module, str):
        native.open_library(installed.library_of(declared.module))
    else:
        find_type(key, declared.type_id, f"ns3::{parent}")
    return ns.ObjectFactory(declared.type_id).Create[getattr(ns, parent)]()


def declare_kinds(keys: Trace, classifier: Any) -> list[str]:
    """Fills an `ns3::MessageKinds`, and returns the name of each code."""
    kinds = keys.kinds_by_code
    for code, kind in kinds.items():
        if kind.name == "other":
            classifier.SetOther(code)
        if kind.frame_type is not None:
            classifier.AddFrames(code, kind.frame_type)
        if kind.port is None:
            continue
        if kind.role == "application" and not kind.first_bytes:
            classifier.AddApplication(code, kind.port)
        else:
            for first_byte in kind.first_bytes or [_ANY_BYTE]:
                classifier.AddDatagrams(code, kind.port, first_byte)
    return [kinds[code].name if code in kinds else "" for code in range(max(kinds) + 1)]
