"""What a scenario means where it is of an older format, or leaves its channel to be inferred."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from cosim.scenario.keys import FORMAT_VERSION, GEMV, Scenario

_ONLY_OF_GEMV = {"LosRange", "NlosvRange", "NlosbRange", "SingleInteractions", "SmallScale"}
_ONLY_OF_GEMV |= {"SmallScalePeriod", "MaxVehicleDensity", "MaxCover"}


def upgrade(content: dict[str, Any]) -> bool:
    """Brings a file's content to this format, and says whether it was of an older one.

    What is wrong in it is left for the checks.
    """
    if is_older := content.get("format_version") == 1:
        content["format_version"] = FORMAT_VERSION
        channel = content.get("channel")
        if isinstance(channel, dict) and "frequency_hz" in channel:
            channel.setdefault("sidelink_frequency_hz", channel["frequency_hz"])  # It named both
    return is_older


def infer_channel(scenario: Scenario, card: Path | None) -> tuple[Scenario, list[str]]:
    """Fills the keys that were left out, where others settle them: GEMV²'s own attributes, or the
    card of a model or a data set, which serves in no other channel than its own. Gives a caution
    for that.
    """
    channel = scenario.channel
    implied: dict[str, object] = {}
    if _ONLY_OF_GEMV & channel.attributes.keys() or any(
        name.startswith(GEMV) for name in scenario.network.attributes
    ):
        implied["loss_model"] = GEMV
    if card:
        with suppress(OSError, ValueError, LookupError, TypeError):  # Its reader says what is wrong
            made_for = json.loads(card.read_bytes())["world"]["channel"]
            implied.setdefault("loss_model", made_for["loss_model"])
            implied["sidelink_frequency_hz"] = float(
                made_for.get("sidelink_frequency_hz", made_for["frequency_hz"])
            )
    changes = {
        name: value
        for name, value in implied.items()
        if name not in channel.model_fields_set and value != getattr(channel, name)
    }
    cautions = []
    if card and changes:
        listed = " and ".join(f"channel.{key} {json.dumps(new)}" for key, new in changes.items())
        cautions.append(
            f"{card.parent} was made with {listed}, so that is used and not the default. For the "
            "default channel, leave that folder out and have a model made."
        )
    return scenario.model_copy(update={"channel": channel.model_copy(update=changes)}), cautions
