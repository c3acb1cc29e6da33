"""All that one traffic light has been told."""

from collections.abc import Callable
from typing import Any, NamedTuple

from cosim.traffic.commands.outcomes import FOR_GOOD_S, RefusalError, Verdicts

_SIGNALS = set("rugGsyYoO")
_DEAF_TO_PHASES = {1, 2, 4}  # By TrafficLightType: a rail signal, a rail crossing, and NEMA
_HELD = "online"  # SUMO's name for the program of a state that was set


class _Shown(NamedTuple):
    row: int
    state: str
    until_s: float
    next_phase: int | None = None
    """What must follow then. A program that answers to traffic would take its own time."""


class Light:
    """Each of its `actions` takes the command's row, its numbers and its words."""

    def __init__(self, sumo: Any, name: str) -> None:
        self._sumo, self._lights, self._name = sumo, sumo.trafficlight, name
        self._step_s: float = sumo.simulation.getDeltaT()
        self._program: str = self._lights.getProgram(name)
        """The one that runs, or was interrupted."""
        self._shown: _Shown | None = None
        self.actions: dict[str, Callable[..., None]] = {
            "light_state": self._set_state,
            "light_phase": self._set_phase,
            "light_release": self._release,
        }

    def prepare_step(self) -> None:
        """Call it before each step."""
        if self._shown and self._sumo.simulation.getTime() + self._step_s / 2 > self._shown.until_s:
            if self._shown.next_phase is not None:
                self._lights.setPhase(self._name, self._shown.next_phase)
            self._shown = None

    def review_step(self) -> Verdicts:
        """Call it after each."""
        if (program := self._lights.getProgram(self._name)) != _HELD:
            self._program = program
        if self._shown and (state := self._read_state()) != self._shown.state:
            yield self._shown.row, f"the program {program} showed {state}"
            self._shown = None

    def _read_state(self) -> str:
        return str(self._lights.getRedYellowGreenState(self._name))

    def _set_state(self, row: int, *words: str) -> None:
        state, count = " ".join(words), len(self._read_state())
        if len(state) != count or not _SIGNALS.issuperset(state):
            raise RefusalError(
                f"{self._name} needs {count} of the letters rugGsyYoO, not {state!r}"
            )
        self._lights.setRedYellowGreenState(self._name, state)
        self._shown = _Shown(row, state, FOR_GOOD_S)

    def _set_phase(self, row: int, phase: float, duration_s: float) -> None:
        logics = self._lights.getAllProgramLogics(self._name)
        logic = next(each for each in logics if each.programID == self._program)
        if logic.type in _DEAF_TO_PHASES:
            raise RefusalError(f"the program of {self._name} chooses its own phases. Use set_state")
        phases, index = logic.phases, int(phase)
        if not 0 <= index < len(phases):
            raise RefusalError(
                f"{self._name} has the phases 0 to {len(phases) - 1}, and no {index}"
            )
        self._release(row)
        self._lights.setPhase(self._name, index)
        now_s = self._sumo.simulation.getTime()
        self._shown = _Shown(row, phases[index].state, now_s + self._step_s)
        if duration_s >= 0:
            duration_s = min(max(duration_s, self._step_s), FOR_GOOD_S)
            self._lights.setPhaseDuration(self._name, duration_s + self._step_s)
            following = next((n for n in phases[index].next if n >= 0), (index + 1) % len(phases))
            self._shown = self._shown._replace(until_s=now_s + duration_s, next_phase=following)

    def _release(self, _row: int) -> None:
        if self._lights.getProgram(self._name) == _HELD:
            self._lights.setProgram(self._name, self._program)
            self._shown = None
