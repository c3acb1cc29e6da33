"""The plug-ins that are installed. Ours are found as a user's are: by their entry points."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar

from cosim.base import installed
from cosim.base.errors import InputError, RunError
from cosim.base.hashing import hash_file, hash_folder
from cosim.scenario.plugin_checks import find_faults
from cosim.scenario.plugins import ControlPlane, MessageKind, Models, Plugin, is_listed
from cosim.scenario.user_code import blamed

GROUP = "cosim.plugins"

Item = TypeVar("Item")

_MOST_KINDS = 256  # A capture has one byte for it


class InstalledPlugin(NamedTuple):
    """A plug-in, and the package that it comes from."""

    name: str
    distribution: str
    version: str
    module: str
    plugin: Plugin

    @property
    def is_ours(self) -> bool:
        """Whether it is part of rope-cosim."""
        return self.distribution == installed.DISTRIBUTION

    def hash_source(self) -> str:
        """Of its whole package, since an edit does not raise the version."""
        package = sys.modules[self.module.partition(".")[0]]
        folder = next(iter(getattr(package, "__path__", ())), None)
        return hash_folder(Path(folder)) if folder else hash_file(Path(str(package.__file__)))


class Registry:
    """What all plug-ins add together, by name. No name may be declared twice."""

    def __init__(self, plugins: Iterable[InstalledPlugin]) -> None:
        self.plugins = sorted(plugins, key=lambda entry: (not entry.is_ours, entry.name))
        self.declared = self._gather("the method", lambda p: ((m.name, m) for m in p.methods))
        self.methods = {name: method for name, method in self.declared.items() if is_listed(method)}
        self.tables = self._gather("the table", lambda p: ((t.name, t) for t in p.tables))
        self.v2v_radios = self._gather("the radio", lambda p: ((r.name, r) for r in p.v2v_radios))
        self.sweep_figures = self._gather("the figures", lambda p: p.sweep_figures.items())
        self.dissectors = [file for entry in self.plugins for file in entry.plugin.dissectors]
        self.reasons = {w: text for m in self.methods.values() for w, text in m.reasons.items()}
        self._kinds = self._gather("the kind", lambda p: ((k.name, k) for k in p.message_kinds))
        self._gather("a kind on port", _claimed_ports)
        self.control_plane: ControlPlane | None = self._gather(
            "the", lambda p: [("control plane", p.control_plane)] if p.control_plane else []
        ).get("control plane")
        self.models: Models | None = self._gather(
            "the", lambda p: [("models", p.models)] if p.models else []
        ).get("models")

    def is_ours(self, method: str) -> bool:
        """Whether rope-cosim itself has a method of this name."""
        ours = (entry.plugin for entry in self.plugins if entry.is_ours)
        return any(declared.name == method for plugin in ours for declared in plugin.methods)

    def list_kinds(self, ports: Mapping[str, int]) -> dict[int, MessageKind]:
        """By code, with a scenario's own. Those replace another package's of the name or port."""
        fixed = {kind.code: kind for kind in self._kinds.values() if kind.code is not None}
        added = [
            kind
            for kind in self._kinds.values()
            if kind.code is None and kind.name not in ports and kind.port not in ports.values()
        ]
        added += [MessageKind(name, port) for name, port in ports.items()]
        if len(fixed) + len(added) > _MOST_KINDS:
            raise InputError(f"there are over {_MOST_KINDS} kinds of message. Declare fewer.")
        free_codes = (code for code in count() if code not in fixed)
        return dict(sorted((fixed | dict(zip(free_codes, added, strict=False))).items()))

    def list_own_modules(self) -> list[str]:
        """Those of our plug-ins, and those that their declarations name as `module:name`."""
        ours = [entry for entry in self.plugins if entry.is_ours]
        named = re.findall(r"'([\w.]+):\w+'", repr([entry.plugin for entry in ours]))
        return sorted({*(entry.module for entry in ours), *named})

    def describe_others(self) -> dict[str, dict[str, str]]:
        """The plug-ins that are not ours, as a run's manifest and a sweep know them."""
        return {
            entry.name: {
                "package": entry.distribution,
                "version": entry.version,
                "source_hash": entry.hash_source(),
            }
            for entry in self.plugins
            if not entry.is_ours
        }

    def _gather(
        self, what: str, list_items: Callable[[Plugin], Iterable[tuple[str, Item]]]
    ) -> dict[str, Item]:
        items: dict[str, Item] = {}
        owners: dict[str, str] = {}
        for entry in self.plugins:
            for name, item in list_items(entry.plugin):
                if name in owners:
                    raise InputError(
                        f"the plug-in {entry.name} declares {what} {name}, which {owners[name]} "
                        f"has already. Change it, or: pip uninstall {entry.distribution}"
                    )
                items[name], owners[name] = item, entry.name
        return items


def _claimed_ports(plugin: Plugin) -> list[tuple[str, None]]:
    """A plug-in can divide a port among its kinds, and cannot share it with another."""
    claims: dict[int, set[int]] = {}
    ports = []
    for kind in plugin.message_kinds:
        first_bytes = set(kind.first_bytes or range(256))
        if kind.port is not None:
            if kind.port not in claims or claims[kind.port] & first_bytes:
                ports.append((str(kind.port), None))
            claims[kind.port] = claims.get(kind.port, set()) | first_bytes
    return ports


@cache
def registry() -> Registry:
    found = Registry(map(_load, metadata.entry_points(group=GROUP)))
    if not any(entry.is_ours for entry in found.plugins):
        raise RunError("rope-cosim's entry points are missing. Install it again: make install")
    return found


def _load(entry: metadata.EntryPoint) -> InstalledPlugin:
    assert entry.dist is not None
    about = entry.dist.metadata
    title = f"the plug-in {entry.name}"
    try:
        with blamed(title, logs_traceback=False):
            plugin = entry.load()
            fault = next(find_faults(plugin), None)
        if fault:
            raise InputError(f"{title}: {entry.value}: {fault}.")
    except InputError as error:
        raise InputError(f"{error}\nMend it, or: pip uninstall {about['Name']}") from error
    return InstalledPlugin(entry.name, about["Name"], about["Version"], entry.module, plugin)
