"""A PettingZoo environment in which each vehicle chooses its sidelink resource."""

import math
from collections.abc import Callable, Generator, Mapping
from functools import partial
from os import PathLike
from typing import Any, ClassVar, NamedTuple

import numpy as np
from gymnasium import spaces
from pettingzoo import ParallelEnv

from cosim.base.errors import InputError
from cosim.base.units import to_ns
from cosim.bridge.wire import pack, unpack
from cosim.network.applications.arguments import require_whole
from cosim.plugins.selection.agents import SCORE, Looks, Question
from cosim.plugins.selection.keys import AGENTS
from cosim.plugins.selection.plugin import KEY
from cosim.plugins.selection.selectors import make_random
from cosim.plugins.selection.sensed import FACTS, Map, Sensed
from cosim.run.episodes import Episodes
from cosim.scenario.loading import load_scenario

_FLOOR_DBM, _SPAN_DB = -130, 80
_PERIODS_MS = (20, 50, *range(100, 1001, 100))  # Those that both sidelinks can announce

ByAgent = dict[str, Any]


class Outcome(NamedTuple):
    """The truth about an agent's packets in one step, which no vehicle could know."""

    sent: int = 0
    expected: int = 0
    """For a broadcast, the radios within `range_m` at the step's start; for a unicast, one."""
    received: int = 0
    """Of those."""
    collided: int = 0
    """Of those, lost to another transmission."""
    heard: int = 0
    """Packets that it received itself from such neighbours."""


def observe(sensed: Sensed) -> np.ndarray:
    """The default observation: four maps of slots by subchannels, from 0 to 1.

    They are the reserved RSRP and the RSSI, from −130 to −50 dBm; whether the slot is unheard; and
    where the resource that is `kept` begins.
    """
    seen = np.zeros((4, sensed.slots, sensed.pool_subchannels), np.float32)
    powers = seen[:2]
    powers[0], powers[1] = sensed.reserved_dbm, sensed.rssi_dbm
    np.fmax(powers, _FLOOR_DBM, out=powers)  # Also of NaN
    powers -= _FLOOR_DBM
    np.minimum(powers * (1 / _SPAN_DB), 1, out=powers)
    seen[2, sensed.unheard] = 1
    if sensed.kept:
        seen[(3, *sensed.kept)] = 1
    return seen


def reward_delivery(agent: str, outcomes: Mapping[str, Outcome]) -> float:
    """The default reward: for each packet that it sent, the share of its neighbours that received.

    A change of slot can leave one step with no packet and the next with two.
    """
    own = outcomes[agent]
    return own.sent * own.received / own.expected if own.expected else 0.0


class SidelinkEnv(ParallelEnv):  # type: ignore[misc]
    """It takes a scenario and its `overrides`, as `cosim.run` does.

    An episode is one run. Its agents are the equipped vehicles, by SUMO's ids.

    An action is `slot * pool_subchannels + subchannel`, in a period of `period_ms`, by default 100.
    A step lasts one period, or the least number of periods that is whole steps of the traffic.

    `observe` makes an observation of a `Sensed`, as an array of one shape, and `reward` a number
    of the agent and all `Outcome`s. Those count the radios within `range_m`, by default 300. With
    `out`, each episode's run folder is kept there.
    """

    metadata: ClassVar[dict[str, Any]] = {"name": "cosim_sidelink_v0", "render_modes": []}
    render_mode = None

    def __init__(
        self,
        scenario: str | PathLike[str] = "highway",
        overrides: Mapping[str, object] | None = None,
        *,
        observe: Callable[[Sensed], np.ndarray] = observe,
        reward: Callable[[str, Mapping[str, Outcome]], float] = reward_delivery,
        period_ms: int = 100,
        range_m: float = 300,
        out: str | PathLike[str] | None = None,
    ) -> None:
        if KEY in (overrides or {}):
            raise InputError(f"{KEY}: the agents select. Leave it out.")
        if period_ms not in _PERIODS_MS:
            raise InputError("period_ms: give 20, 50, or a multiple of 100 up to 1000.")
        if not range_m > 0:
            raise InputError("range_m: give a distance above 0.")
        fixed = {KEY: AGENTS, "network.selection_options": {}}
        loaded = load_scenario(scenario, {"trace.report": bool(out), **(overrides or {}), **fixed})
        self._episodes = Episodes(loaded, out)
        self._observe, self._reward = observe, reward
        self._question = partial(Question, to_ns(period_ms / 1000), range_m)
        self._random = np.random.default_rng(loaded.scenario.seed)
        self._next_seed: int | None = loaded.scenario.seed
        self._episode: Generator[tuple[Looks, bool], list[int], None] | None = None
        self._spaces: tuple[spaces.Box, spaces.Discrete[Any]] | None = None
        self._present: dict[str, tuple[int, Sensed]] = {}
        self._seed = 0
        self.agents: list[str] = []
        self.possible_agents: list[str] = []
        """It grows as vehicles enter."""

    def observation_space(self, agent: str) -> spaces.Box:
        """All agents share it. Asking before `reset` starts an episode."""
        return self._find_spaces()[0]

    def action_space(self, agent: str) -> "spaces.Discrete[Any]":
        """The same. A packet that would overhang the pool takes its last subchannels."""
        return self._find_spaces()[1]

    def reset(self, seed: int | None = None, options: object = None) -> tuple[ByAgent, ByAgent]:
        """With no seed, the first run has the scenario's, and later ones follow from it."""
        self._end_episode()
        seed, self._next_seed = self._next_seed if seed is None else seed, None
        if seed is not None:
            self._random = np.random.default_rng(seed)
        self._seed = self._episodes.choose_seed(seed, self._random)
        self._episode = self._play()
        self._present = {}
        looks, _ = next(self._episode)
        observations = self._see(looks)
        if not observations:
            self._end_episode()
            raise InputError("no equipped vehicle was ever on the map. Check the traffic.")
        self.agents, self.possible_agents = list(observations), list(observations)
        return observations, {agent: {} for agent in observations}

    def step(
        self, actions: Mapping[str, int]
    ) -> tuple[ByAgent, ByAgent, ByAgent, ByAgent, ByAgent]:
        """One that leaves is terminated. One with no action goes on as it was.

        Each info has the fields of its `Outcome`. The episode ends early if no vehicle is left.
        """
        if self._episode is None:
            raise RuntimeError("the episode is over: call reset")
        before = self._present
        grants = [each for pair in actions.items() for each in self._make_grant(*pair)]
        looks, is_last = self._episode.send(grants)
        observations = self._see(looks)
        scores = {row[0]: Outcome(*row[1:]) for row in np.frombuffer(looks.scores, SCORE).tolist()}
        outcomes = {agent: scores[number] for agent, (number, _) in before.items()}
        entered = [agent for agent in observations if agent not in before]
        left = {agent for agent in before if agent not in observations}
        self.possible_agents += entered
        rewards = {agent: float(self._reward(agent, outcomes)) for agent in outcomes}
        rewards |= dict.fromkeys(entered, 0.0)
        blank = self.observation_space("").low
        observations |= {
            agent: np.clip(np.zeros_like(blank), blank, None) for agent in sorted(left)
        }
        self.agents = [] if is_last else list(self._present)
        if not self.agents:
            next(self._episode, None)  # At the run's end, that completes its folder
            self._end_episode()
        return (
            observations,
            rewards,
            {agent: agent in left for agent in rewards},
            {agent: is_last and agent not in left for agent in rewards},
            {agent: outcomes.get(agent, Outcome())._asdict() for agent in rewards},
        )

    def close(self) -> None:
        """Ends the run's processes."""
        self._end_episode()
        self._episodes.close()

    def _end_episode(self) -> None:
        episode, self._episode, self.agents = self._episode, None, []
        if episode:
            episode.close()

    def _find_spaces(self) -> "tuple[spaces.Box, spaces.Discrete[Any]]":
        if self._spaces is None:
            self.reset(self._next_seed)
            self._next_seed = self._seed
        assert self._spaces is not None
        return self._spaces

    def _make_grant(self, agent: str, action: int) -> tuple[int, int, int]:
        if agent not in self._present:
            raise ValueError(f"{agent!r} is not on the map: give actions for env.agents")
        number, sensed = self._present[agent]
        most = sensed.period_slots * sensed.pool_subchannels - 1
        action = require_whole(f"the action of {agent}", action, 0, most)
        slot, subchannel = divmod(action, sensed.pool_subchannels)
        return number, sensed.first_slot + slot, subchannel

    def _see(self, looks: Looks) -> ByAgent:
        maps = [np.frombuffer(each, np.float32) for each in looks.maps]
        maps = [each.reshape(len(looks.names), -1) for each in maps] if looks.names else []
        before, self._present = self._present, {}
        for place, facts in enumerate(FACTS.iter_unpack(looks.facts)):
            name = looks.names[place]
            random = before[name][1].random if name in before else make_random(self._seed, name)
            read = partial(_read_map, maps, place)
            self._present[name] = facts[0], Sensed(name, random, facts, read)
        observations = {name: self._observe(sensed) for name, (_, sensed) in self._present.items()}
        if self._spaces is None and observations:
            name, first = next(iter(observations.items()))
            sensed = self._present[name][1]
            low, high = (0, 1) if self._observe is observe else (-math.inf, math.inf)
            self._spaces = (
                spaces.Box(low, high, first.shape, first.dtype.type),
                spaces.Discrete(sensed.period_slots * sensed.pool_subchannels),
            )
        return observations

    def _play(self) -> Generator[tuple[Looks, bool], list[int], None]:
        """It begins with the first step that has a vehicle."""
        with self._episodes.open(self._seed) as clock:
            timeline, look = clock.timeline, pack(self._question())
            stride_ns = math.lcm(self._question().period_ns, timeline.step_ns)
            for now_ns in clock.steps():
                is_last = now_ns == timeline.end_ns
                if now_ns < timeline.origin_ns or (
                    (now_ns - timeline.origin_ns) % stride_ns and not is_last
                ):
                    continue
                looks = unpack(clock.ask_protocol("selection", look), Looks)
                is_shown = looks.names or self._present or is_last
                if is_shown and (grants := (yield looks, is_last)):
                    clock.ask_protocol("selection", pack(self._question(grants)))


def _read_map(maps: list[np.ndarray], place: int, kind: Map, shape: tuple[int, ...]) -> np.ndarray:
    if kind == Map.USABLE:
        return np.ones(shape)
    if kind > Map.USABLE:
        raise ValueError(f"only a selector's Sensed has {kind.name.lower()}")
    values: np.ndarray = maps[kind][place]
    return values.reshape(shape)
