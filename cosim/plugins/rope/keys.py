"""The keys of ROPE's predictors, its solver and its training."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, cast, get_args

from pydantic import ValidationInfo, field_validator

from cosim.plugins.relay.keys import RelayController, RelayScenario
from cosim.plugins.relay.parameters import Parameters
from cosim.plugins.rope.training.file_names import MODEL_CARD
from cosim.scenario.idle_settings import AT_LINK_LEVEL, attribute_keys, knows_all_devices
from cosim.scenario.keys import METHOD_HELP, NO_CONTROLLER, IdleRule, Scenario, Trace
from cosim.scenario.registry import registry
from cosim.scenario.section import Section, key
from cosim.scenario.user_code import is_reference

OWN = "own"
OF_A_MODEL = ("controller.model", "controller.predictor", "controller.motion", "training.*")

_OF_ROPE = ("controller.enough_db", "controller.candidates", "controller.mending")

Predictor = Literal["capnet", "knn", "tree"]
Solver = Literal["tora", "exact"]


class RopeControllerKeys(RelayController):
    """With what ROPE's methods plan by."""

    method: str = key("rope", METHOD_HELP)
    predictor: Predictor | str = key(
        "capnet", "What infers a link's strength; or your own, as `file.py:Class`"
    )
    motion: Literal["moda-style", "constant-acceleration", "constant-velocity"] = key(
        "moda-style", "What predicts where a vehicle will be"
    )
    solver: Solver | str = key(
        "tora", "The published heuristic, the optimum, or your own, as `file.py:Class`"
    )
    enough_db: float = key(
        5.0, "Links so far above the threshold count as equal, and fewer hops win", ge=1, le=100
    )
    planned_hops: int | None = key(
        None, "The most of a planned path: 3 with `on_board`, and else the hop limit", ge=1, le=15
    )
    candidates: Literal["diverse", "top"] = key(
        "diverse", "Paths that share no link where there are such, or the paper's top three"
    )
    mending: Literal["all", "published"] = key(
        "all", "From all the links that passed in a cycle, or from a vehicle's failed paths"
    )
    model: str | None = key(None, "A folder from `cosim train`, in place of the cache's")

    @field_validator("predictor", "solver")
    @classmethod
    def _is_known(cls, name: str, info: ValidationInfo) -> str:
        ours = get_args(Predictor if info.field_name == "predictor" else Solver)
        if name not in ours and not is_reference(name):
            raise ValueError(f"{name!r} is unknown. Give {', '.join(ours)}, or file.py:Class")
        return name

    @property
    def kind_of_model(self) -> str:
        """One model serves every predictor of a user's, since it holds the rows to fit on."""
        return OWN if is_reference(self.predictor) else self.predictor

    @property
    def parameters(self) -> Parameters:
        """With the solver."""
        enough_dbm = self.rss_threshold_dbm + self.enough_db
        return replace(super().parameters, solver=self.solver, max_strength_dbm=enough_dbm)


class Training(Section):
    """How much goes into a model."""

    own_traffic: bool = key(
        False, "Train only at this density and warm-up: for a map that is large, or jams at `high`"
    )
    duration_s: int = key(150, "Traffic sampled on each training seed", ge=1, le=3600)
    steps: int = key(1400, "Batches for the V2V net; the others get fewer", ge=1, le=10_000_000)


class RopeTrace(Trace):
    """With ROPE's table."""

    topology: bool = key(True, "Write `topology.parquet`")


class RopeScenario(RelayScenario):
    """With the training."""

    controller: RopeControllerKeys = RopeControllerKeys()
    training: Training = Training()

    @classmethod
    def list_path_keys(cls) -> list[str]:
        """With the model."""
        return [*super().list_path_keys(), "controller.model"]

    @classmethod
    def list_code_keys(cls) -> list[str]:
        """With the parts that a user can swap."""
        return [*super().list_code_keys(), "controller.predictor", "controller.solver"]

    @property
    def plans_nothing(self) -> bool:
        """Our methods plan paths to a base station, so with none they need no model."""
        method = self.controller.declared
        return self.base_stations == [] and registry().is_ours(method.name) and not method.waits_for

    def list_idle_rules(self) -> Iterator[IdleRule]:
        """Those of the models and of the agents."""
        yield from super().list_idle_rules()
        name, of_agents = self.controller.method, attribute_keys("Rope*")
        yield self.network.fidelity == "link" and knows_all_devices(self), AT_LINK_LEVEL, of_agents
        yield self.controller.declared.needs_model is False, f"{name} uses no model", OF_A_MODEL
        is_silent = name in (NO_CONTROLLER, "direct", "reactive")
        yield is_silent, f"{name} does not use it", ("controller.solver", *of_agents)
        is_ours = registry().is_ours(name) and name not in ("rope", "rope-minus")
        yield is_ours and name != "car", f"{name} does not use it", ("controller.planned_hops",)
        yield is_ours, f"{name} does not use it", _OF_ROPE
        is_unasked = name == "rope-plus" and is_reference(self.controller.solver)
        yield is_unasked, "rope-plus takes only tora or exact", ("controller.solver",)
        yield self.controller.model, "controller.model is trained already", ("training.*",)
        of_plans = (*OF_A_MODEL, "controller.solver", "controller.compute_ms")
        yield self.plans_nothing, "with no base station nothing is planned", of_plans

    def settle(self) -> tuple[Scenario, list[str]]:
        """A stored model serves in no other channel than its own."""
        scenario, cautions = super().settle()
        if not self.controller.model:
            return scenario, cautions
        scenario, taken = take_channel_of(scenario, Path(self.controller.model, MODEL_CARD))
        return scenario, cautions + taken


def keys_of(scenario: Scenario) -> RopeScenario:
    return cast(RopeScenario, scenario)


def take_channel_of(scenario: Scenario, card: Path) -> tuple[Scenario, list[str]]:
    """Where the scenario leaves it out, and with a caution. The card is of a model or of data."""
    implied: dict[str, Any] = {}
    with suppress(OSError, ValueError, LookupError, TypeError):  # Its reader says what is wrong
        made_for = json.loads(card.read_bytes())["world"]["channel"]
        v2v_hz = made_for.get("sidelink_frequency_hz", made_for["frequency_hz"])
        implied = {"loss_model": made_for["loss_model"], "sidelink_frequency_hz": float(v2v_hz)}
    scenario, changes = scenario.with_channel_defaults(implied)
    listed = " and ".join(f"channel.{name} {json.dumps(new)}" for name, new in changes.items())
    caution = (
        f"{card.parent} was made with {listed}, so that is used and not the default. For the "
        "default channel, leave that folder out and have a model made."
    )
    return scenario, [caution] if changes else []
