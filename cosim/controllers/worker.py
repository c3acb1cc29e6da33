"""The calls that the controller process answers."""

from numbers import Integral, Real
from typing import Any

from cosim.base.errors import InputError
from cosim.bridge.messages.control import ControllerEnding, ControllerStart, Inbox, Turn
from cosim.bridge.messages.orders import OnBoard, Registration
from cosim.bridge.renewable import Renewable
from cosim.controllers.cloud import (
    Cloud,
    find_cautions,
    next_wake_ns,
    preview,
    set_on_board,
    take_notes,
    wake,
)
from cosim.controllers.knowledge import Knowledge, OperatorFiles
from cosim.scenario import user_code
from cosim.scenario.keys import Controller
from cosim.scenario.plugins import Code
from cosim.scenario.user_classes import load_class, require_accepted

_KEY = "controller.method"
_MOST_SURVEY_LCMS = 20


class ControllerWorker(Renewable):
    """Holds one controller, and its view of the cloud."""

    _cloud: Cloud
    _controller: Any = None

    def confirm_start(self) -> None:
        """An answer shows that the process is up."""

    def create(self, keys: Controller) -> bool:
        """Whether the controller needs a model."""
        kind = _find_class(keys.declared.controller)
        require_accepted("controller.options", keys.method, kind, keys.options)
        with user_code.blamed(_KEY):
            self._controller = kind(**keys.options)
        return bool(keys.declared.needs_model or getattr(self._controller, "needs_model", False))

    def open(self, keys: Controller, files: OperatorFiles, start_ns: int) -> ControllerStart:
        """Makes the controller, and calls its `start`."""
        self.create(keys)
        self._cloud = Cloud(start_ns, Knowledge(keys, files), keys.declared.acts_on_traffic)
        with user_code.blamed(_KEY):
            self._controller.start(self._cloud)
        on_board = self._read_on_board()
        if on_board.relay_below_dbm is not None and not on_board.falls_back:
            raise InputError(
                f"{_KEY}: relay_below_dbm needs falls_back. Set that, or leave it out."
            )
        if on_board.survey_lcms and on_board.survey_lead_ns is None and len(files.base_stations_m):
            raise InputError(f"{_KEY}: survey_lcms needs surveys. Set survey_lead_ns too.")
        set_on_board(self._cloud, on_board)
        return ControllerStart(on_board, next_wake_ns(self._cloud))

    def _read_on_board(self) -> OnBoard:
        below_dbm = getattr(self._controller, "relay_below_dbm", None)
        is_level = isinstance(below_dbm, Real) and -200 <= float(below_dbm) <= 0
        if below_dbm is not None and not is_level:
            raise InputError(f"{_KEY}: relay_below_dbm is {below_dbm!r}. Give -200 to 0, or None.")
        return OnBoard(
            bool(getattr(self._controller, "wants_reports", True)),
            bool(getattr(self._controller, "falls_back", below_dbm is not None)),
            None if below_dbm is None else float(below_dbm),
            self._read_whole_number("survey_lead_ns", None, 1, self._cloud.cycle_ns),
            self._read_whole_number("survey_lcms", 0, 0, _MOST_SURVEY_LCMS) or 0,
        )

    def _read_whole_number(
        self, name: str, default: int | None, least: int, most: int
    ) -> int | None:
        value = getattr(self._controller, name, default)
        if value is None:
            return default
        if not isinstance(value, Integral) or not least <= int(value) <= most:
            raise InputError(
                f"{_KEY}: {name} is {value!r}. Give a whole number from {least} to {most}."
            )
        return int(value)

    def wake(self, now_ns: int, newcomers: dict[int, Registration], inbox: Inbox) -> Turn:
        """Hands over what has reached the cloud, and runs the timers that are due."""
        self._cloud.vehicles.update(newcomers)
        with user_code.blamed(_KEY):
            return wake(self._cloud, now_ns, inbox)

    def preview(self, newcomers: dict[int, Registration], inbox: Inbox) -> None:
        """The same hand-over, at the `preview_ns` of its last turn. No timer is due."""
        self._cloud.vehicles.update(newcomers)
        with user_code.blamed(_KEY):
            preview(self._cloud, inbox)

    def finish(self) -> ControllerEnding:
        """Calls the controller's `stop`."""
        with user_code.blamed(_KEY):
            getattr(self._controller, "stop", lambda: None)()
        cloud = self._cloud
        return ControllerEnding(
            take_notes(cloud), find_cautions(cloud), user_code.list_files_read()
        )


def _find_class(code: Code) -> Any:
    if isinstance(code, str):
        return load_class(_KEY, code, "cloud")
    user_code.watch_files_read(code.__module__.partition(".")[0])
    if not callable(getattr(code, "start", None)):
        raise InputError(f"{_KEY}: {code.__name__} needs a method start(self, cloud).")
    return code
