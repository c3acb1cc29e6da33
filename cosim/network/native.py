"""Loads ns-3 and our modules through cppyy, and passes arrays in and out of them.

`from ns import ns` would load all of ns-3, which takes ten times as long.
"""

import ctypes
from typing import Any

import cppyy
import numpy as np

from cosim import installed


def load(module: str, headers: list[str]) -> None:
    cppyy.load_library(str(installed.built_folder() / "lib" / f"libns3.44-{module}.so"))
    cppyy.cppdef("\n".join(f'#include "ns3/{name}.h"' for name in headers))


def _start() -> Any:
    import libcppyy

    libcppyy.AddSmartPtrType("Ptr")
    cppyy.gbl.gInterpreter.ProcessLine(".O 0")  # It compiles only glue, which is run seldom
    for folder in (installed.ns3_folder(), installed.built_folder()):
        cppyy.add_include_path(str(folder / "include"))
    cppyy.add_library_path(str(installed.ns3_folder() / "lib64"))
    # The libraries were built with these, and inline code must agree with them.
    cppyy.cppdef("#define NS3_LOG_ENABLE\n#define NS3_ASSERT_ENABLE\n#define __LINUX__")
    ours = [
        "crash-report",
        "link-probe",
        "packet-network",
        "sampled-loss-model",
        "gemv-channel-condition-model",
        "gemv-helper",
    ]
    load(
        "cosim-bridge",
        [*ours, "boolean", "config", "double", "pointer", "rng-seed-manager", "string"],
    )
    cppyy.gbl.ns3.bridge.ReportCrashes()  # cppyy's own report can take half a minute
    return cppyy.gbl.ns3


ns = _start()


def vector_of(kind: Any, items: list[Any]) -> Any:
    return cppyy.gbl.std.vector[kind](items)


def time(nanoseconds: int) -> Any:
    return ns.Time.FromInteger(nanoseconds, ns.Time.NS)


def set_defaults(values: dict[str, Any]) -> None:
    for name, value in values.items():
        wrappers = {bool: ns.BooleanValue, float: ns.DoubleValue}
        ns.Config.SetDefault(f"ns3::{name}", wrappers.get(type(value), ns.TimeValue)(value))


def pointer_to(rows: np.ndarray, struct: Any) -> Any:
    """The array must outlive the call that is given the pointer."""
    _require_same_size(rows.dtype, struct)
    return cppyy.bind_object(rows.ctypes.data, struct)


def to_array(vector: Any, dtype: np.dtype) -> np.ndarray:
    if not len(vector):
        return np.empty(0, dtype)
    _require_same_size(dtype, type(vector[0]))
    content = ctypes.string_at(cppyy.addressof(vector[0]), len(vector) * dtype.itemsize)
    return np.frombuffer(content, dtype)


def to_numbers(vector: Any, kind: type[np.integer]) -> np.ndarray:
    """For a vector of plain numbers, which have no address in Python."""
    if not len(vector):
        return np.empty(0, kind)
    size_bytes = len(vector) * np.dtype(kind).itemsize
    return np.frombuffer(ctypes.string_at(cppyy.addressof(vector.data()), size_bytes), kind)


def _require_same_size(dtype: np.dtype, struct: Any) -> None:
    if cppyy.sizeof(struct) != dtype.itemsize:
        raise TypeError(f"{struct.__name__} has changed. Build the modules again: make install")
