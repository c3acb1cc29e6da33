"""Answers `ns3::PythonSelection` with the user's class, of which each station has an object."""

import copy
import ctypes
import struct
import zlib
from collections.abc import Container
from typing import Any

import numpy as np

from cosim.base.errors import InputError
from cosim.base.stations import FIRST_ROADSIDE_UNIT
from cosim.base.units import NS_PER_S
from cosim.network.native import ns
from cosim.plugins.selection.keys import SelectionScenario
from cosim.plugins.selection.plugin import KEY
from cosim.plugins.selection.sensed import FACTS, Choice, Map, Sensed
from cosim.scenario import user_code
from cosim.scenario.user_classes import load_class, require_accepted

_ANSWER = struct.Struct("6qd")  # python-selection.h
_HANDLER = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
_FILLER = ctypes.PYFUNCTYPE(None, ctypes.c_int64, ctypes.c_void_p)


def make_random(seed: int, name: str) -> np.random.Generator:
    return np.random.default_rng([seed, *(zlib.crc32(text.encode()) for text in (KEY, name))])


class Selectors:
    """An exception cannot pass through ns-3: the first is kept, and nothing is asked after it."""

    def __init__(self, scenario: SelectionScenario, names: dict[int, str]) -> None:
        self._seed, self._names = scenario.seed, names
        self._options = scenario.network.selection_options
        self._kind = kind = load_class(KEY, scenario.network.resource_selection, "sensed", "select")
        require_accepted("network.selection_options", kind.__name__, kind, self._options)
        self._selectors: dict[int, tuple[Any, np.random.Generator]] = {}
        self._failure: tuple[BaseException, str] | None = None
        self._call = 0
        self._fill = _FILLER(ns.PythonSelection.GetFiller())
        self._handler = _HANDLER(self._handle)
        ns.PythonSelection.SetHandler(ctypes.cast(self._handler, ctypes.c_void_p).value)

    def keep_only(self, vehicles: Container[int]) -> None:
        """And the roadside units."""
        self._selectors = {
            station: each
            for station, each in self._selectors.items()
            if station in vehicles or station >= FIRST_ROADSIDE_UNIT
        }

    def catch_up(self) -> None:
        """Raises what a selector has raised."""
        if self._failure:
            error, when = self._failure
            try:
                with user_code.blamed(KEY, called=self._kind.select):
                    raise error if isinstance(error, Exception | SystemExit) else Exception(error)
            except InputError as blame:
                raise InputError(f"{blame}\n{when}") from error

    def _handle(self, facts_at: int, answer_at: int) -> None:
        if self._failure:
            return
        facts = FACTS.unpack(ctypes.string_at(facts_at, FACTS.size))
        name, call = self._names[station := facts[0]], self._call

        def read(kind: Map, shape: tuple[int, ...]) -> np.ndarray:
            if call != self._call:
                raise ValueError("this is of an earlier call: keep the arrays, and not the Sensed")
            self._fill(kind, (values := np.empty(shape, np.float32)).ctypes.data)
            return values

        try:
            if station not in self._selectors:
                made = self._kind(**copy.deepcopy(self._options))
                self._selectors[station] = made, make_random(self._seed, name)
            selector, random = self._selectors[station]
            if not isinstance(choice := selector.select(Sensed(name, random, facts, read)), Choice):
                raise TypeError(f"return sensed.choose(…) or sensed.standard(), not {choice!r}")
            ctypes.memmove(answer_at, _ANSWER.pack(*choice), _ANSWER.size)
        except BaseException as error:
            self._failure = error, f"It was on {name}, at {facts[1] / NS_PER_S:.4f} s."
        self._call += 1
