"""The calls that the controller process answers."""

import inspect
from numbers import Real
from typing import Any

import msgspec
import numpy as np

from cosim import user_code
from cosim.controllers.cloud import Cloud, find_cautions, next_wake_ns, wake
from cosim.controllers.knowledge import Knowledge
from cosim.controllers.messages import OnBoard, Registration
from cosim.controllers.options import require_accepted
from cosim.errors import InputError
from cosim.scenario.keys import METHODS, Controller

_KEY = "controller.method"


class Worker:
    _cloud: Cloud
    _controller: Any = None

    def create(self, keys: dict[str, Any]) -> bool:
        """Whether the controller needs a model."""
        kind = _find_class(METHODS.get(keys["method"], keys["method"]))
        require_accepted(keys["method"], kind, keys["options"])
        with user_code.blamed(_KEY):
            self._controller = kind(**keys["options"])
        return bool(getattr(self._controller, "needs_model", False))

    def open(self, keys: dict[str, Any], start_ns: int, **known: Any) -> dict[str, Any]:
        self.create(keys)
        self._cloud = Cloud(start_ns, Knowledge(Controller.model_validate(keys), **known))
        with user_code.blamed(_KEY):
            self._controller.start(self._cloud)
        return {"wake_ns": next_wake_ns(self._cloud), "on_board": self._read_on_board()}

    def _read_on_board(self) -> OnBoard:
        below_dbm = getattr(self._controller, "relay_below_dbm", None)
        is_level = isinstance(below_dbm, Real) and -200 <= float(below_dbm) <= 0
        if below_dbm is not None and not is_level:
            raise InputError(f"{_KEY}: relay_below_dbm is {below_dbm!r}. Give -200 to 0, or None.")
        return OnBoard(
            bool(getattr(self._controller, "wants_reports", True)),
            bool(getattr(self._controller, "falls_back", below_dbm is not None)),
            None if below_dbm is None else float(below_dbm),
        )

    def wake(
        self, now_ns: int, newcomers: Any, reports: np.ndarray, link_reports: np.ndarray
    ) -> dict[str, Any]:
        self._cloud.vehicles.update(msgspec.convert(newcomers, dict[int, Registration]))
        with user_code.blamed(_KEY):
            turn = wake(self._cloud, now_ns, reports, link_reports)
        # Packed, since the bridge only passes them on.
        return turn | {name: msgspec.msgpack.encode(turn[name]) for name in ("orders", "decisions")}

    def invoke(self, method: str, **arguments: Any) -> Any:
        """Between two turns, for the Gymnasium environment."""
        return getattr(self._controller, method)(**arguments)

    def finish(self) -> dict[str, Any]:
        return {"cautions": find_cautions(self._cloud), "files_read": user_code.list_files_read()}

    def close(self) -> None:
        with user_code.blamed(_KEY):
            getattr(self._controller, "stop", lambda: None)()


def _find_class(reference: str) -> Any:
    module, name = user_code.load_module(_KEY, reference)
    if name is None:
        names = [
            own
            for own, kind in inspect.getmembers(module, inspect.isclass)
            if kind.__module__ == module.__name__ and hasattr(kind, "start")
        ]
        if len(names) != 1:
            raise InputError(
                f"{_KEY}: {module.__file__} has {len(names)} classes with a method start. Name "
                f"one, as in {reference}:{names[0] if names else 'Class'}."
            )
        (name,) = names
    kind = user_code.find_member(_KEY, module, name)
    if not callable(getattr(kind, "start", None)):
        raise InputError(f"{_KEY}: {name} in {module.__file__} needs a method start(self, cloud).")
    return kind
