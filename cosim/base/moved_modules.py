"""Lets programs and stored scenarios name a module by the place that it had in a release."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    **{f"cosim.{name}": f"cosim.base.{name}" for name in ("errors", "stations", "units")},
    **{
        f"cosim.controllers.{name}": f"cosim.rope.controllers.{name}"
        for name in ("chooser", "planning", "rope", "rope_plus", "unverified")
    },
    "cosim.controllers.messages": "cosim.bridge.messages.orders",
}


class _Finder:
    """The earlier name gives the very same module, so its classes are the same too."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(_MOVED[module.__name__])


def keep_importable() -> None:
    sys.meta_path.append(_Finder())
