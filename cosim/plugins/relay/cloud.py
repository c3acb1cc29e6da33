"""What a controller gains with relaying: the scoring's rules, and a way to give its reasons."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, cast

from cosim.base.errors import InputError
from cosim.base.stations import CLOUD, Route
from cosim.bridge.messages.control import Mail
from cosim.bridge.wire import pack
from cosim.controllers.cloud import Cloud
from cosim.controllers.knowledge import Knowledge
from cosim.plugins.relay.keys import RelayScenario
from cosim.plugins.relay.messages import Decision, Repair, pack_decision, unpack_decision
from cosim.plugins.relay.parameters import RELAY_BELOW_DBM, Parameters

_KEY = "controller.method"
_MOST_HOPS = 15
_MOST_KNOWN_ROUTES = 20_000


class RelayKnowledge(Knowledge):
    """More of `cloud.known`."""

    @property
    def parameters(self) -> Parameters:
        """The rules by which paths are scored."""
        return cast(RelayScenario, self._scenario).controller.parameters

    @property
    def on_board(self) -> bool:
        """Whether vehicles find relays by themselves, which takes packet level."""
        scenario = cast(RelayScenario, self._scenario)
        return scenario.controller.on_board and scenario.network.fidelity == "packet"


class RelayCloud(Cloud):
    """A route is a list of vehicles that ends in `cosim.CLOUD`."""

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self._sound_routes: dict[tuple[int, ...], Route] = {}

    def explain(self, decision: Decision) -> None:
        """Puts the reasons for a path into the run's tables, and nowhere else."""
        decision = unpack_decision(packed := pack_decision(decision))  # Which checks its types
        self._route(decision.route)
        for candidate in decision.candidates:
            self._route(candidate.route)
        self._note(decision.switchover_ns, "decision", packed)

    def _ask_of_vehicles(self, controller: object) -> Mail:
        on_board = self.known.on_board
        usual_dbm = (
            RELAY_BELOW_DBM if on_board and getattr(controller, "falls_back", True) else None
        )
        below_dbm = getattr(controller, "relay_below_dbm", usual_dbm)
        is_level = isinstance(below_dbm, Real) and -200 <= float(below_dbm) <= 0
        if below_dbm is not None and not is_level:
            raise InputError(f"{_KEY}: relay_below_dbm is {below_dbm!r}. Give -200 to 0, or None.")
        falls_back = bool(getattr(controller, "falls_back", on_board or below_dbm is not None))
        if below_dbm is not None and not falls_back:
            raise InputError(
                f"{_KEY}: relay_below_dbm needs falls_back. Set that, or leave it out."
            )
        repair = Repair(falls_back, None if below_dbm is None else float(below_dbm))
        return super()._ask_of_vehicles(controller) | {"repair": pack(repair)}

    def _route(self, route: Sequence[int]) -> Route:
        # A route is named to check it, to order it and to explain it.
        if known := self._sound_routes.get(named := tuple(route)):
            return [*known]
        stations = set(route)
        if not 2 <= len(stations) == len(route) <= _MOST_HOPS + 1 or route[-1] != CLOUD:
            raise ValueError(
                f"{list(route)} is no route: give up to {_MOST_HOPS} different vehicles, then CLOUD"
            )
        stations.remove(CLOUD)
        if not self.vehicles.keys() >= stations:
            self._require_known(route[:-1])
        if len(self._sound_routes) == _MOST_KNOWN_ROUTES:
            self._sound_routes.clear()
        self._sound_routes[named] = sound = [*map(int, route)]
        return [*sound]
