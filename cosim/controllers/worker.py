"""The calls that the controller process answers."""

from typing import Any

from cosim.base.errors import InputError
from cosim.bridge.messages.control import ControllerEnding, Inbox, Turn
from cosim.bridge.renewable import Renewable
from cosim.controllers.cloud import Cloud, begin, end, wake
from cosim.controllers.knowledge import Knowledge, OperatorFiles
from cosim.scenario import user_code
from cosim.scenario.keys import NO_CONTROLLER, Scenario
from cosim.scenario.plugins import Code
from cosim.scenario.registry import extend
from cosim.scenario.user_classes import load_class, require_accepted

_KEY = "controller.method"


class ControllerWorker(Renewable):
    """Holds one controller, and its view of the cloud."""

    _cloud: Cloud
    _controller: Any = None

    def confirm_start(self) -> None:
        """An answer shows that the process is up."""

    def create(self, scenario: Scenario) -> bool:
        """Whether the controller needs a model."""
        keys = scenario.controller
        kind = _find_class(keys.declared.controller)
        require_accepted("controller.options", keys.method, kind, keys.options)
        with user_code.blamed(_KEY):
            self._controller = kind(**keys.options)
        return bool(keys.declared.needs_model or getattr(self._controller, "needs_model", False))

    def open(self, scenario: Scenario, files: OperatorFiles, start_ns: int) -> Turn:
        """Makes the controller, and calls its `start`."""
        self.create(scenario)
        self._cloud = extend(Cloud)(start_ns, extend(Knowledge)(scenario, files), scenario)
        with user_code.blamed(_KEY):
            self._controller.start(self._cloud)
        is_absent = scenario.controller.method == NO_CONTROLLER
        return begin(self._cloud, None if is_absent else self._controller)

    def wake(self, now_ns: int, inbox: Inbox) -> Turn:
        """Hands over what has reached the cloud, and runs the timers that are due."""
        with user_code.blamed(_KEY):
            return wake(self._cloud, now_ns, inbox)

    def finish(self) -> ControllerEnding:
        """Calls the controller's `stop`."""
        with user_code.blamed(_KEY):
            getattr(self._controller, "stop", lambda: None)()
        return ControllerEnding(*end(self._cloud), user_code.list_files_read())


def _find_class(code: Code) -> Any:
    if isinstance(code, str):
        return load_class(_KEY, code, "cloud")
    if (package := code.__module__.partition(".")[0]) != "cosim":
        user_code.watch_files_read(package)
    if not callable(getattr(code, "start", None)):
        raise InputError(f"{_KEY}: {code.__name__} needs a method start(self, cloud).")
    return code
