"""The installed plug-ins: the folders of `cosim/plugins`, and other packages' entry points."""

import pkgutil
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from cosim.base import installed
from cosim.base.errors import InputError
from cosim.base.hashing import hash_file, hash_folder
from cosim.scenario.plugin_checks import find_faults
from cosim.scenario.plugins import MessageKind, Plugin, is_listed, resolve
from cosim.scenario.user_code import blamed

GROUP = "cosim.plugins"

Item = TypeVar("Item")

_OF_NO_RUN: dict[str, Any] = dict.fromkeys(
    ("commands", "report", "trace_views", "lab_checks", "run_checks")
)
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
        self.plugins = _in_order(sorted(plugins, key=lambda entry: (not entry.is_ours, entry.name)))
        self.declared = self._gather("the method", lambda p: ((m.name, m) for m in p.methods))
        self.methods = {name: method for name, method in self.declared.items() if is_listed(method)}
        self.tables = self._gather("the table", lambda p: ((t.name, t) for t in p.tables))
        self.v2v_radios = self._gather("the radio", lambda p: ((r.name, r) for r in p.v2v_radios))
        self.sweep_figures = self._gather("the figures", lambda p: p.sweep_figures.items())
        self.dissectors = [file for entry in self.plugins for file in entry.plugin.dissectors]
        self.reasons = {w: text for m in self.methods.values() for w, text in m.reasons.items()}
        self._kinds = self._gather("the kind", self._list_kinds_of)
        self._gather("a kind on port", _claimed_ports)
        self._gather("a kind with the code", _claimed_codes)
        self.uu_radios = self._gather("the radio", lambda p: ((r.name, r) for r in p.uu_radios))
        self.loss_models = self._gather(
            "the loss model", lambda p: ((m.type_id, m) for m in p.loss_models)
        )
        self.sections = self._gather("the section", lambda p: p.sections.items())
        self.commands = self._gather("the command", lambda p: p.commands.items())
        self.trace_views = self._gather("the view", lambda p: p.trace_views.items())
        self.set_by_keys = self._gather("a key for", lambda p: p.set_by_keys.items())

    def load_hooks(self, hook: str) -> dict[str, Any]:
        """By plug-in, the code that each declares under this field."""
        declared = {entry.name: getattr(entry.plugin, hook) for entry in self.plugins}
        return {name: resolve(code) for name, code in declared.items() if code}

    def has_others(self, hook: str) -> bool:
        """Whether a plug-in that is not ours declares anything under this field."""
        return any(getattr(entry.plugin, hook) for entry in self.plugins if not entry.is_ours)

    def list_extensions(self, base: type) -> list[Any]:
        """The subclasses of it that plug-ins declare, in the order in which to inherit them."""
        declared = (entry.plugin.extends.get(base.__name__) for entry in reversed(self.plugins))
        return [resolve(code) for code in declared if code]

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
        """Those of our plug-ins, and those that they name as `module:name` for a run."""
        ours = [entry for entry in self.plugins if entry.is_ours]
        named = re.findall(
            r"'([\w.]+):\w+'", repr([replace(entry.plugin, **_OF_NO_RUN) for entry in ours])
        )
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

    def _list_kinds_of(self, plugin: Plugin) -> list[tuple[str, MessageKind]]:
        """Our tagged kinds have names that any study may use, as `cam`, and so give way."""
        others = [entry.plugin for entry in self.plugins if not entry.is_ours]
        taken = {k.name for other in others for k in other.message_kinds}
        kinds = plugin.message_kinds
        is_ours = not any(other is plugin for other in others)
        return [(k.name, k) for k in kinds if not (is_ours and k.is_tagged and k.name in taken)]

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


def _claimed_codes(plugin: Plugin) -> list[tuple[str, None]]:
    return [(str(kind.code), None) for kind in plugin.message_kinds if kind.code is not None]


def _in_order(plugins: list[InstalledPlugin]) -> list[InstalledPlugin]:
    """Each after those that it needs."""
    by_name = {entry.name: entry for entry in plugins}
    for entry in plugins:
        cure = f"pip uninstall {entry.distribution}" if not entry.is_ours else "remove its folder"
        if by_name[entry.name] is not entry:
            other = by_name[entry.name].distribution
            raise InputError(f"there are two plug-ins {entry.name}. Rename that of {other}.")
        if missing := set(entry.plugin.needs) - by_name.keys():
            raise InputError(
                f"the plug-in {entry.name} needs {min(missing)}. Install that, or: {cure}"
            )
    try:
        order = TopologicalSorter({entry.name: entry.plugin.needs for entry in plugins})
        ordered = [by_name[name] for name in order.static_order()]
    except CycleError as error:
        raise InputError(
            f"the plug-ins {' and '.join(error.args[1][1:])} need each other."
        ) from None
    return sorted(ordered, key=lambda entry: (not entry.is_ours, entry.name != "builtin"))


@cache
def extend(base: type[Item]) -> type[Item]:
    """The class with all that plug-ins add to it."""
    parts = registry().list_extensions(base)
    return type(base.__name__, (*parts, base), {"__doc__": base.__doc__}) if parts else base


@cache
def registry() -> Registry:
    folders = pkgutil.iter_modules([str(Path(__file__).parents[1] / "plugins")])
    modules = {"builtin": "cosim.scenario.builtin"}
    modules |= {folder.name: f"cosim.plugins.{folder.name}.plugin" for folder in folders}
    ours = installed.DISTRIBUTION, metadata.version(installed.DISTRIBUTION)
    found = [_load(name, f"{module}:PLUGIN", *ours) for name, module in modules.items()]
    for entry in metadata.entry_points(group=GROUP):
        assert entry.dist is not None
        found.append(
            _load(entry.name, entry.value, entry.dist.metadata["Name"], entry.dist.version)
        )
    return Registry(found)


def _load(name: str, reference: str, distribution: str, version: str) -> InstalledPlugin:
    title = f"the plug-in {name}"
    try:
        with blamed(title, logs_traceback=False):
            plugin = resolve(reference)
            fault = next(find_faults(plugin), None)
        if fault:
            raise InputError(f"{title}: {reference}: {fault}.")
    except InputError as error:
        cure = (
            "make install"
            if distribution == installed.DISTRIBUTION
            else f"pip uninstall {distribution}"
        )
        raise InputError(f"{error}\nMend it, or: {cure}") from error
    return InstalledPlugin(name, distribution, version, reference.partition(":")[0], plugin)
